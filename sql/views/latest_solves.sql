-- Grain: one row per optimisation in the latest base run of each flow.
-- Reads: history.solves, latest_runs
SELECT flow, run_id, stage, part, status, objective, bound, gap, seconds
FROM history.solves JOIN latest_runs USING (run_id)
ORDER BY flow, stage, part
