-- Grain: one row per truck and stretch between breaks with too much driving.
-- A break is a listed one, or any time between two trips that is long enough.
WITH rests AS (
    SELECT truck_id, starts_at, ends_at FROM driver_breaks WHERE kind = 'road'
    UNION ALL
    SELECT truck_id, return_at, lead(load_at) OVER (PARTITION BY truck_id ORDER BY load_at, return_at)
    FROM all_trips
),

-- A truck is at the wheel while it is on a leg, and neither waiting nor on a break.
changes AS (
    SELECT truck_id, unnest([all_legs.depart_at, arrive_at - 3600 * wait_h]) AS second,
        unnest([1, -1]) AS driving, 0 AS rested, is_dispatched IS NOT TRUE AS is_new
    FROM all_legs JOIN all_trips USING (trip_id)
    UNION ALL
    SELECT truck_id, unnest([starts_at, ends_at]), unnest([-1, 1]), 0, false
    FROM driver_breaks
    WHERE kind = 'road'
    UNION ALL
    SELECT truck_id, starts_at, 0, 1, false FROM rests
    WHERE ends_at - starts_at >= getvariable('break_h') * 3600 - 0.001
),

spells AS (
    SELECT
        truck_id,
        is_new AND driving = 1 AS starts_new_leg,
        sum(rested) OVER truck AS stretch,
        sum(driving) OVER truck * (lead(second) OVER truck - second) AS seconds
    FROM changes
    WINDOW truck AS (PARTITION BY truck_id ORDER BY second)
)

SELECT truck_id, stretch, sum(seconds) / 3600 AS hours
FROM spells
GROUP BY ALL
HAVING hours > getvariable('break_after_h')::DOUBLE + 1e-6 AND bool_or(starts_new_leg)
