-- Grain: one row per trip that does not start where its truck is, or does not bring it home at last.
-- A truck that a dispatched trip leaves at another depot may have to stay there.
SELECT trip_id, truck_id
FROM all_driven
WINDOW truck AS (PARTITION BY truck_id ORDER BY load_at, return_at, trip_id)
QUALIFY is_dispatched IS NOT TRUE AND (
    depot_id IS DISTINCT FROM coalesce(lag(end_depot_id) OVER truck, home_id)
    OR lead(trip_id) OVER truck IS NULL
        AND end_depot_id IS DISTINCT FROM home_id
        AND end_depot_id IS DISTINCT FROM last(if(is_dispatched, end_depot_id, NULL) IGNORE NULLS) OVER truck
)
