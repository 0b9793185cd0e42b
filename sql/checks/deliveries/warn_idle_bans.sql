-- Grain: one row per ban that would be ignored in silence: its truck is of another type, or its site
-- is in the plan only with other capitals.
WITH places AS (
    SELECT site_id FROM tanks UNION SELECT site_id FROM orders UNION SELECT site_id FROM depot_stock
)

SELECT format(
    '{}, line {}: this bars nothing, as truck {} is of type {}',
    bans.source_file, bans.source_line, truck_id, trucks.truck_type
) AS message
FROM barred_trucks AS bans JOIN trucks USING (truck_id)
WHERE bans.truck_type != trucks.truck_type
UNION ALL
SELECT format(
    '{}, line {}: this bars nothing, as the plan has no site {}; did you mean {}?',
    source_file, source_line, bans.site_id, places.site_id
)
FROM (FROM barred_trucks ANTI JOIN places USING (site_id)) AS bans
JOIN places ON lower(places.site_id) = lower(bans.site_id)
ORDER BY ALL
