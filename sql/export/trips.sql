-- Grain: one row per trip.
WITH delivered AS (
    SELECT trip_id, count(DISTINCT seq) AS stops, sum(volume_l) AS volume_l FROM drops GROUP BY ALL
)

SELECT
    truck_id, trip_id, depot_id, end_depot_id, load_at, depart_at, return_at,
    coalesce(stops, 0) AS stops, coalesce(volume_l, 0) AS volume_l, length_km, cost
FROM trips LEFT JOIN delivered USING (trip_id)
ORDER BY truck_id, load_at, trip_id
