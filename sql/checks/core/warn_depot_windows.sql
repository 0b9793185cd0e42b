-- Grain: one row per file with windows at depots, which a plan does not follow.
SELECT format(
    '{}, line {}: windows apply to deliveries, so trucks load at {} round the clock',
    source_file, min(source_line), arg_min(site_id, source_line)
) AS message
FROM delivery_windows
WHERE site_id IN (SELECT depot_id FROM trucks) AND site_id NOT IN (
    SELECT site_id FROM tanks UNION SELECT site_id FROM orders
)
GROUP BY source_file
