-- Grain: one row per lane, truck type, product and month, on the chosen route.
SELECT
    lane_id, truck_type, product_id, month, route_id,
    trip_cost, rate_per_l, rate_per_t_km, quoted_per, final_rate
FROM rate_card
ORDER BY lane_id, truck_type, product_id, month
