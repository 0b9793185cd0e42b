-- Grain: one row per rate on the lane; chosen routes first.
SELECT truck_type, product_id, month, route_id, is_chosen, trip_cost
FROM rates
WHERE lane_id = getvariable('lane_id')
ORDER BY is_chosen DESC, truck_type, product_id, month, trip_cost, route_id
