-- Grain: one row per driver's break, as a line of a trip sheet.
-- It goes under the trip that last started, since a rest between trips may name none.
SELECT
    breaks.truck_id AS sheet,
    coalesce(trips.trip_id, breaks.trip_id) AS trip_id,
    starts_at AS "at",
    upper(kind[1]) || replace(kind[2:], '_', ' ') AS action,
    'until ' || strftime(ends_at, '%a %H:%M') AS detail
FROM driver_breaks AS breaks
ASOF LEFT JOIN trips ON breaks.truck_id = trips.truck_id AND starts_at >= load_at
WHERE coalesce(trips.trip_id, breaks.trip_id) IS NOT NULL
