-- Grain: one row per lane, truck type, product and month, on the route that they take.
-- Reads: rates, lanes
SELECT
    lane_id,
    origin,
    destination,
    truck_type,
    product_id,
    month,
    route_id,
    rates.length_km,
    load_l,
    load_t,
    trip_cost,
    rate_per_l,
    rate_per_t_km,
    quoted_per,
    base_rate,
    final_rate
FROM rates LEFT JOIN lanes USING (lane_id)
WHERE is_chosen
ORDER BY lane_id, truck_type, product_id, month
