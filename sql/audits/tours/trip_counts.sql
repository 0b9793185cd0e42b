-- Grain: one row per truck that makes more trips than it may.
SELECT truck_id, count(*) AS trips
FROM all_trips SEMI JOIN all_drops USING (trip_id) JOIN trucks USING (truck_id)
WHERE return_at > getvariable('start')
GROUP BY ALL
HAVING count(*) > max(max_trips) AND NOT bool_and(is_dispatched)
