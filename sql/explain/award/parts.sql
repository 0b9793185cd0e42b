-- Grain: one row per carrier, product and truck type on the lane, and per product left to spot.
SELECT
    carrier_id, product_id, truck_type, trips, quantity_t,
    freight_cost, loss_cost, fixed_cost, discount,
    freight_cost + loss_cost + fixed_cost - discount AS cost
FROM carrier_awards
WHERE plan = getvariable('plan') AND lane_id = getvariable('lane_id')
UNION ALL BY NAME
SELECT product_id, spot_t AS quantity_t, spot_cost AS freight_cost, spot_cost AS cost
FROM carrier_coverage
WHERE plan = getvariable('plan') AND lane_id = getvariable('lane_id') AND spot_t > 1e-6
ORDER BY carrier_id NULLS LAST, product_id, truck_type
