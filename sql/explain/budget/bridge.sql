-- Grain: one row per step from last year's bill to next year's budget.
WITH steps AS (
    SELECT
        sum(last_year_cost) AS "paid last year",
        sum(growth_cost) AS "change in demand, at last year's prices",
        sum(cost - unpriced_cost - last_year_cost - growth_cost) FILTER (line = 'procurement')
            AS "next year's rates against last year's prices",
        sum(cost - last_year_cost - growth_cost) FILTER (line = 'retail') AS "inflation on retail",
        sum(cost) FILTER (line IN ('openings', 'campaigns')) AS "openings and campaigns",
        sum(unpriced_cost) AS "litres with no known price last year"
    FROM parts
)

FROM (UNPIVOT steps ON COLUMNS(*) INTO NAME part VALUE cost)
WHERE abs(cost) > 1e-9
