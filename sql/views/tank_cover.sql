-- Grain: one row per tank, soonest to run out first.
-- Reads: tank_outlook, drops, shortages
-- run_out_at: It would be down to its safety stock with no delivery
-- first_drop_at: The plan's first delivery to it; empty if there is none
-- delivered_l: All that the plan brings it [l]
WITH delivered AS (
    SELECT site_id, product_id, min(arrive_at) AS first_drop_at, sum(volume_l) AS delivered_l
    FROM drops
    GROUP BY site_id, product_id
)

SELECT
    site_id,
    product_id,
    daily_sales_l,
    run_out_at,
    first_drop_at,
    coalesce(delivered_l, 0) AS delivered_l,
    coalesce(short_l, 0) AS short_l,
    binding_limit
FROM tank_outlook
LEFT JOIN delivered USING (site_id, product_id)
LEFT JOIN shortages USING (site_id, product_id)
ORDER BY run_out_at NULLS LAST, site_id, product_id
