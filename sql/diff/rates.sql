-- The mean cost of a trip on the chosen routes, in all and by lane.
SELECT
    if(lane_id IS NULL, 'total', 'lane') AS subject,
    lane_id AS item,
    'mean_trip_cost' AS figure,
    avg(trip_cost) AS value
FROM rates
WHERE is_chosen
GROUP BY ROLLUP (lane_id)
