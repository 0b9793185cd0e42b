-- Grain: one row, the published figure to explain.
WITH published AS (
    SELECT line, region, product_id, month, cost, last_year_cost, unpriced_volume_l
    FROM budget
    WHERE getvariable('lane_id') IS NULL
    UNION ALL
    SELECT 'procurement', region, product_id, month, cost, last_year_cost, unpriced_volume_l
    FROM budget_lanes
    WHERE lane_id = getvariable('lane_id')
)

SELECT
    count(*) AS row_count,
    sum(cost) AS cost,
    sum(last_year_cost) AS last_year_cost,
    coalesce(sum(unpriced_volume_l), 0) AS unpriced_volume_l
FROM published
WHERE is_wanted(line, region, product_id, month)
