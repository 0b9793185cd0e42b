-- Grain: one row per tank that the plan leaves short.
SELECT site_id, product_id, short_at, dry_at, short_l, unsold_l, binding_limit
FROM shortages
ORDER BY short_at, site_id, product_id
