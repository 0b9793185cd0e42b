-- Grain: one row per loop that has neither a plan nor a stated failure, or has both.
SELECT loop_id, status
FROM loops
LEFT JOIN solves ON part = loop_id
LEFT JOIN loop_costs USING (loop_id)
WHERE status IN ('optimal', 'feasible') IS DISTINCT FROM (total_cost IS NOT NULL)
