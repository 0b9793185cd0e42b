-- Grain: one row per loading that starts, or goes on, while every bay of its depot is taken.
SELECT starting.trip_id, site_id, count(*) AS trucks
FROM all_trips AS starting
JOIN sites ON site_id = starting.depot_id AND loading_bays IS NOT NULL
JOIN all_trips AS loading
    ON loading.depot_id = site_id AND loading.load_at <= starting.load_at AND starting.load_at < loading.depart_at
GROUP BY ALL
HAVING count(*) > max(loading_bays) AND NOT bool_and(loading.is_dispatched)
