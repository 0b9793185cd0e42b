-- Grain: one row per trip and site where its truck may not load or deliver.
WITH calls AS (
    SELECT trip_id, site_id, false AS loads FROM plan_drops
    UNION SELECT trip_id, depot_id, true FROM plan_trips SEMI JOIN plan_drops USING (trip_id)
)

SELECT trip_id, site_id
FROM calls JOIN driven USING (trip_id)
WHERE (loads AND getvariable('home_depot_only') AND site_id != home_id) OR EXISTS (
    FROM barred_trucks AS barred
    WHERE barred.site_id = calls.site_id
        AND coalesce(barred.truck_type = driven.truck_type, true)
        AND coalesce(barred.truck_id = driven.truck_id, true)
)
