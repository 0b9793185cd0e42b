-- Grain: one row per site, depots and sources first. A candidate that stays shut is a mere junction.
WITH named AS (
    SELECT unnest([from_site, to_site]) AS site_id FROM roads
    UNION SELECT unnest([origin, destination]) FROM lanes
    UNION SELECT site_id FROM sites
)

SELECT
    site_id,
    CASE
        WHEN is_opened THEN 'opened'
        WHEN opening_cost IS NOT NULL THEN 'junction'
        ELSE coalesce(sites.kind, 'site')
    END AS kind,
    region,
    latitude,
    longitude
FROM named
LEFT JOIN sites USING (site_id)
LEFT JOIN (SELECT site_id, is_opened FROM siting_sites) USING (site_id)
ORDER BY sites.kind IN ('station', 'customer', 'junction'), site_id
