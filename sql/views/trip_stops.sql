-- Grain: one row per trip, stop, order and product, in each truck's driving order.
-- Reads: drops, trips
-- order_id: The fixed order that it serves, if any
-- compartments: Compartments that it comes from
WITH all_drops AS (
    -- Earlier runs lack this column.
    SELECT * FROM drops UNION ALL BY NAME SELECT NULL::TEXT AS order_id WHERE false
)

SELECT
    truck_id,
    trip_id,
    seq,
    site_id,
    order_id,
    product_id,
    sum(volume_l) AS volume_l,
    string_agg(DISTINCT compartment, ', ' ORDER BY compartment) AS compartments,
    min(arrive_at) AS arrive_at,
    max(leave_at) AS leave_at
FROM all_drops JOIN trips USING (trip_id)
GROUP BY truck_id, trip_id, load_at, seq, site_id, order_id, product_id
ORDER BY truck_id, load_at, trip_id, seq, order_id, product_id
