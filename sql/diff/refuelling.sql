-- Cost and stops, in all and by loop.
WITH loops AS (
    SELECT loop_id, sum(total_cost) AS total_cost, sum(stops)::DOUBLE AS stops
    FROM loop_costs
    GROUP BY ROLLUP (loop_id)
)
SELECT if(loop_id IS NULL, 'total', 'loop') AS subject, loop_id AS item, figure, value
FROM loops UNPIVOT (value FOR figure IN (total_cost, stops))
