-- Grain: one row per tariff, bid and other route that prices the same load.
WITH others AS (
    SELECT
        1 AS position,
        if(basis = 'current', 'rate paid today', basis || ' tariff') AS part,
        tariff_trip_cost AS trip_cost
    FROM tariff_rates SEMI JOIN rate USING (lane_id, route_id, truck_type, product_id, month)
    UNION ALL
    SELECT 2, 'bid of ' || carrier_id, price_per_trip
    FROM carrier_bids SEMI JOIN rate USING (lane_id, truck_type)
    UNION ALL
    SELECT 3, format('route {}, {:.0f} km{}', route_id, length_km, if(is_chosen, ', chosen', '')),
        trip_cost
    FROM rates SEMI JOIN rate USING (truck_type, product_id, month)
    WHERE lane_id = getvariable('lane_id') AND route_id != getvariable('route_id')
)

SELECT
    part,
    others.trip_cost,
    others.trip_cost - rate.trip_cost AS difference,
    others.trip_cost / nullif(rate.trip_cost, 0) - 1 AS change_share
FROM others, rate
ORDER BY position, others.trip_cost, part
