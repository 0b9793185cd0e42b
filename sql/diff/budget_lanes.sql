-- Procurement by lane.
SELECT 'lane' AS subject, lane_id AS item, 'cost' AS figure, sum(cost) AS value
FROM budget_lanes
GROUP BY lane_id
