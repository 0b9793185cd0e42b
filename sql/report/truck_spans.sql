-- Grain: one row per stretch of time in which a truck does one thing, earliest first.
WITH stops AS (
    SELECT trip_id, seq, site_id, min(arrive_at) AS starts_at, max(leave_at) AS ends_at
    FROM drops
    GROUP BY ALL
),

spans (trip_id, activity, place, starts_at, ends_at) AS (
    SELECT trip_id, 'Loading', depot_id, load_at, depart_at FROM trips
    UNION ALL
    SELECT trip_id, 'At a stop', site_id, starts_at, ends_at FROM stops
    UNION ALL
    -- Leg n leads to stop n, so the leg with no stop is the way home.
    SELECT
        trip_id,
        if(site_id IS NULL, 'Driving empty', 'Driving loaded'),
        from_site || ' → ' || to_site,
        depart_at,
        arrive_at
    FROM trip_legs LEFT JOIN stops USING (trip_id, seq)
)

SELECT truck_id, spans.* FROM spans JOIN trips USING (trip_id) ORDER BY starts_at, truck_id, ends_at
