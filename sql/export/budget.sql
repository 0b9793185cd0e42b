-- Grain: one row per budget line, region, product and month.
SELECT line, region, product_id, month, cost, last_year_cost, volume_l, last_year_volume_l
FROM budget
ORDER BY sum(cost) OVER (PARTITION BY line) DESC, line, region, product_id, month
