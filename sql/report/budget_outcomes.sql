-- Grain: one row per replication: the total cost, of which budget_range holds the percentiles.
SELECT total.point_cost + procurement.point_cost * (kept_plan_cost / plan_cost - 1) AS cost
FROM supply_replications, supply_summary, budget_range AS total, budget_range AS procurement
WHERE total.line = 'total' AND procurement.line = 'procurement'
