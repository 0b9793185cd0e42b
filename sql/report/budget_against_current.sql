-- Grain: one row: the budget's loads that have a current rate, at should-cost against that rate.
SELECT sum(cost) / nullif(sum(cost * tariff_trip_cost / nullif(trip_cost, 0)), 0) - 1 AS change
FROM budget_lanes JOIN tariff_rates USING (lane_id, route_id, truck_type, product_id, month)
WHERE basis = 'current'
