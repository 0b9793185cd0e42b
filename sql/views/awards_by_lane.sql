-- Grain: one row per plan, lane, product, carrier and truck type, and one for any spot tonnes.
-- Reads: carrier_awards, carrier_coverage
-- carrier_id: Carrier; empty for the spot market
-- price_per_trip: The bid [money]
-- quantity_t: Tonnes carried [t]
-- cost: freight_cost + loss_cost + fixed_cost − discount, or the spot cost [money]
SELECT
    plan,
    lane_id,
    product_id,
    carrier_id,
    truck_type,
    trips,
    freight_cost / trips AS price_per_trip,
    quantity_t,
    freight_cost,
    loss_cost,
    fixed_cost,
    discount,
    freight_cost + loss_cost + fixed_cost - discount AS cost
FROM carrier_awards
UNION ALL BY NAME
SELECT plan, lane_id, product_id, spot_t AS quantity_t, spot_cost AS cost
FROM carrier_coverage
WHERE spot_t > 0
ORDER BY plan, lane_id, product_id, carrier_id NULLS LAST, truck_type
