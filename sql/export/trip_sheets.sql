-- Grain: one row per step of a truck's work, in order: each compartment loaded, each one unloaded
-- at a stop, each break, and the return. A trip with no drops is an empty drive to another depot.
WITH all_drops AS (
    -- Earlier runs lack this column.
    FROM drops UNION ALL BY NAME SELECT NULL::TEXT AS order_id WHERE false
),

steps AS (
    SELECT
        truck_id, trip_id, 'load' AS step, 0 AS position, depot_id AS site_id, product_id,
        compartment, sum(volume_l) AS loaded_l, load_at AS starts_at, depart_at AS ends_at
    FROM trips JOIN drops USING (trip_id)
    GROUP BY ALL
    UNION ALL BY NAME
    SELECT
        truck_id, trip_id, 'deliver' AS step, seq AS position, seq AS stop, site_id, order_id,
        product_id, compartment, volume_l AS delivered_l, arrive_at AS starts_at, leave_at AS ends_at
    FROM trips JOIN all_drops USING (trip_id)
    UNION ALL BY NAME
    SELECT
        truck_id, trip_id, 'leave empty' AS step, 0 AS position, depot_id AS site_id,
        depart_at AS starts_at
    FROM trips ANTI JOIN drops USING (trip_id)
    UNION ALL BY NAME
    SELECT truck_id, trip_id, kind || ' break' AS step, starts_at, ends_at FROM driver_breaks
    UNION ALL BY NAME
    SELECT
        truck_id, trip_id, 'return' AS step, coalesce(end_depot_id, depot_id) AS site_id,
        return_at AS starts_at
    FROM trips
)

SELECT
    steps.truck_id, trip_id, step, stop, starts_at, ends_at, site_id, order_id, product_id,
    compartment, loaded_l, delivered_l
FROM steps LEFT JOIN trips USING (trip_id)
-- A return, a rest and the next loading may share one instant.
ORDER BY
    steps.truck_id, starts_at, coalesce(ends_at, starts_at), load_at, trip_id, position NULLS LAST,
    try_cast(compartment AS DOUBLE), compartment, order_id
