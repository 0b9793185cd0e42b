-- Grain: one row per truck, idle ones included.
-- Reads: trips, drops, trucks
-- trips: Trips in the plan
-- hours: From the start of loading to the return, over all its trips [h]
-- volume_l: Volume delivered [l]
-- cost_per_l: cost over volume_l [money/l]
WITH delivered AS (SELECT trip_id, sum(volume_l) AS volume_l FROM drops GROUP BY trip_id)

SELECT
    truck_id,
    truck_type,
    count(trip_id) AS trips,
    coalesce(sum(epoch(return_at) - epoch(load_at)), 0) / 3600 AS hours,
    coalesce(sum(length_km), 0) AS length_km,
    coalesce(sum(volume_l), 0) AS volume_l,
    coalesce(sum(cost), 0) AS cost,
    sum(cost) / nullif(sum(volume_l), 0) AS cost_per_l
FROM trucks FULL JOIN trips USING (truck_id) LEFT JOIN delivered USING (trip_id)
GROUP BY truck_id, truck_type
ORDER BY truck_id
