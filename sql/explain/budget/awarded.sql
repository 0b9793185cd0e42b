-- Grain: one row, if the tender covers any of this procurement: its cost at the awarded prices.
SELECT sum(cost) AS cost
FROM budget_awarded
WHERE passes(lane_id, 'lane_id') AND passes(region, 'region') AND passes(product_id, 'product_id')
    AND getvariable('line') = 'procurement' AND getvariable('month') IS NULL
HAVING bool_or(basis = 'awarded')
