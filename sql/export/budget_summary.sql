-- Grain: one row per budget line, and a last one for the total.
WITH lines AS (
    SELECT line, cost, last_year_cost, change_share, volume_l FROM budget_by_line
    UNION ALL
    SELECT
        'total',
        sum(cost),
        sum(last_year_cost),
        if(sum(unpriced_volume_l) > 0, NULL, sum(cost) / nullif(sum(last_year_cost), 0) - 1),
        sum(volume_l)
    FROM budget_by_line
)

SELECT lines.*, p05, p95, contingency
FROM lines LEFT JOIN budget_range USING (line)
ORDER BY line = 'total', cost DESC, line
