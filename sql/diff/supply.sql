-- The cost of the supply plan, and its spread.
SELECT 'total' AS subject, NULL AS item, figure, value
FROM supply_summary UNPIVOT (value FOR figure IN (plan_cost, mean, p95))
