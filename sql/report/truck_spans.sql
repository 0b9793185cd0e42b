-- Grain: one row per stretch of time in which a truck does one thing, earliest first.
WITH stops AS (
    SELECT trip_id, seq, site_id, min(arrive_at) AS starts_at, max(leave_at) AS ends_at
    FROM drops
    GROUP BY ALL
),

-- A leg ends with any wait for the site to open. Runs from before tours have no wait_h.
legs AS (
    SELECT *, arrive_at - to_seconds(round(coalesce(wait_h, 0) * 3600)) AS driven_at
    FROM (FROM trip_legs UNION ALL BY NAME SELECT NULL::DOUBLE AS wait_h WHERE false)
),

spans (trip_id, activity, place, starts_at, ends_at) AS (
    SELECT trip_id, 'Loading', depot_id, load_at, depart_at
    FROM trips SEMI JOIN drops USING (trip_id)
    UNION ALL
    SELECT trip_id, 'At a stop', site_id, starts_at, ends_at FROM stops
    UNION ALL
    -- Leg n leads to stop n, so the leg with no stop is the way home.
    SELECT
        trip_id,
        if(site_id IS NULL, 'Driving empty', 'Driving loaded'),
        from_site || ' → ' || to_site,
        depart_at,
        driven_at
    FROM legs LEFT JOIN stops USING (trip_id, seq)
    WHERE from_site != to_site
    UNION ALL
    SELECT trip_id, 'Waiting', to_site, driven_at, arrive_at FROM legs WHERE wait_h > 0
)

SELECT truck_id, spans.* FROM spans JOIN trips USING (trip_id) ORDER BY starts_at, truck_id, ends_at
