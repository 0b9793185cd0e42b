-- The spread of the budget's total.
SELECT 'total' AS subject, NULL AS item, figure, value
FROM (FROM budget_range WHERE line = 'total') UNPIVOT (value FOR figure IN (p05, p95, contingency))
