-- Risk and length of one trip on each lane's chosen route, and their sums.
WITH chosen AS (
    SELECT lane_id, sum(risk) AS risk, sum(length_km) AS length_km
    FROM routes
    WHERE is_chosen
    GROUP BY ROLLUP (lane_id)
)
SELECT if(lane_id IS NULL, 'total', 'lane') AS subject, lane_id AS item, figure, value
FROM chosen UNPIVOT (value FOR figure IN (risk, length_km))
