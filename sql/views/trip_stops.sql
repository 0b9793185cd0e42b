-- Grain: one row per trip, stop and product, in each truck's driving order.
-- Reads: drops, trips
-- compartments: Compartments that it comes from
SELECT
    truck_id,
    trip_id,
    seq,
    site_id,
    product_id,
    sum(volume_l) AS volume_l,
    string_agg(DISTINCT compartment, ', ' ORDER BY compartment) AS compartments,
    min(arrive_at) AS arrive_at,
    max(leave_at) AS leave_at
FROM drops JOIN trips USING (trip_id)
GROUP BY truck_id, trip_id, load_at, seq, site_id, product_id
ORDER BY truck_id, load_at, trip_id, seq, product_id
