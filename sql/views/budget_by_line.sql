-- Grain: one row per budget line.
-- Reads: budget
-- change_share: cost / last_year_cost − 1; empty unless all of last year's bill is known [share]
SELECT
    line,
    sum(cost) AS cost,
    sum(last_year_cost) AS last_year_cost,
    CASE WHEN coalesce(sum(unpriced_volume_l), 0) = 0
        THEN sum(cost) / nullif(sum(last_year_cost), 0) - 1
    END AS change_share,
    sum(volume_l) AS volume_l,
    sum(last_year_volume_l) AS last_year_volume_l,
    sum(unpriced_volume_l) AS unpriced_volume_l
FROM budget
GROUP BY line
ORDER BY sum(cost) DESC, line
