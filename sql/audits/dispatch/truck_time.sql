-- Grain: one row per trip that overlaps its truck's last, leaves the horizon, or exceeds its hours.
SELECT trip_id, truck_id
FROM all_trips LEFT JOIN trucks USING (truck_id)
WINDOW truck AS (PARTITION BY truck_id ORDER BY load_at, return_at, trip_id)
QUALIFY is_dispatched IS NOT TRUE AND (
    load_at < greatest(lag(return_at) OVER truck, getvariable('start'))
    OR return_at > getvariable('end')
    OR sum(greatest(return_at - greatest(load_at, getvariable('start')), 0)) OVER truck
        > max_hours * 3600 + 0.001
)
