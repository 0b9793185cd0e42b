-- Grain: one row per driver's break, as a line of a trip sheet.
-- It goes under the trip that last started, so that each trip opens with its loading.
SELECT
    breaks.truck_id AS sheet,
    coalesce(trips.trip_id, breaks.trip_id) AS trip_id,
    starts_at AS "at",
    'Break' AS action,
    if(kind = 'road', 'on the road', 'at the depot') AS site_id,
    'until ' || strftime(ends_at, '%a %H:%M') AS detail
FROM driver_breaks AS breaks
ASOF LEFT JOIN trips ON breaks.truck_id = trips.truck_id AND starts_at >= load_at
