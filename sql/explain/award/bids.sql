-- Grain: one row per bid on the lane, beside its should-cost.
WITH booked AS (
    SELECT carrier_id, truck_type, sum(trips) AS trips FROM parts GROUP BY ALL
)

SELECT
    carrier_id AS part, truck_type, coalesce(trips, 0) AS trips,
    price_per_trip, should_cost, markup_share
FROM carrier_negotiation LEFT JOIN booked USING (carrier_id, truck_type)
WHERE lane_id = getvariable('lane_id')
ORDER BY truck_type, price_per_trip, carrier_id
