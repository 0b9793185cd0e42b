-- Grain: one row per budget line and effect. Together they are next year's cost less last year's.
WITH movements AS (
    -- Growth is the same for all of a row's litres, so it also scales what was paid for them.
    SELECT
        1 + growth_share AS growth,
        coalesce(last_year_cost, 0) AS paid,
        last_year_volume_l - unpriced_volume_l AS priced_l,
        unpriced_volume_l * growth * rate_per_l AS unpriced_cost,
        cost
    FROM budget_lanes
),

-- Last year's bill, changed one thing at a time: total litres, where they go, what they cost.
procurement AS (
    SELECT
        sum(paid) AS last_year,
        sum(paid) * if(sum(priced_l) > 0, sum(priced_l * growth) / sum(priced_l), 1) AS at_new_volume,
        sum(paid * growth) AS at_new_mix,
        sum(cost - unpriced_cost) AS at_new_prices,
        sum(cost) AS next_year
    FROM movements
),

-- Retail has no litres, and so no mix. A row that has fallen to nothing has no price either.
retail AS (
    SELECT
        sum(cost - last_year_cost) AS change,
        sum(if(cost > 0, last_year_cost, 0)) * getvariable('inflation_share') AS price
    FROM budget
    WHERE line = 'retail'
),

effects (line, effect, cost) AS (
    SELECT 'procurement', 'volume', at_new_volume - last_year FROM procurement
    UNION ALL SELECT 'procurement', 'mix', at_new_mix - at_new_volume FROM procurement
    UNION ALL SELECT 'procurement', 'price', at_new_prices - at_new_mix FROM procurement
    UNION ALL SELECT 'procurement', 'unpriced', next_year - at_new_prices FROM procurement
    UNION ALL SELECT 'retail', 'volume', change - price FROM retail
    UNION ALL SELECT 'retail', 'price', price FROM retail
    UNION ALL
    SELECT line, line, sum(cost) FROM budget WHERE line IN ('openings', 'campaigns') GROUP BY line
)

FROM effects WHERE cost IS NOT NULL ORDER BY line, effect
