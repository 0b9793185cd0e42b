-- One row: the people expected to be exposed by all the trips that the budget pays for.
SELECT
    'total' AS subject,
    NULL AS item,
    'yearly_risk' AS figure,
    sum(budget_lanes.volume_l / rates.load_l * routes.risk) AS value
FROM budget_lanes
JOIN rates USING (lane_id, route_id, truck_type, product_id, month)
JOIN routes USING (lane_id, route_id)
