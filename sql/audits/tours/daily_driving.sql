-- Grain: one row per truck and local day with too much driving. A trip counts in full on every day
-- that it touches.
WITH days AS (
    SELECT local_date, min(midnight) AS starts, max(second) + 60 AS ends FROM clock GROUP BY ALL
),

driving AS (SELECT trip_id, sum(driving_s) AS driving_s FROM timed_legs GROUP BY ALL)

SELECT truck_id, local_date, sum(driving_s) / 3600 AS hours
FROM all_trips
JOIN driving USING (trip_id)
JOIN trucks USING (truck_id)
JOIN days ON load_at < ends AND return_at > starts
GROUP BY ALL
HAVING hours > max(max_daily_driving_h) + 1e-6 AND NOT bool_and(is_dispatched)
