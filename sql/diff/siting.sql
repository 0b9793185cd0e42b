-- Which candidate stations open.
SELECT 'site' AS subject, site_id AS item, 'is_opened' AS figure, is_opened::VARCHAR AS value
FROM siting_sites
