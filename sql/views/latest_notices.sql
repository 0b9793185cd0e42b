-- Grain: one row per warning in the latest base run of each flow.
-- Reads: history.notices, latest_runs
SELECT flow, run_id, stage, message
FROM history.notices JOIN latest_runs USING (run_id)
ORDER BY flow, stage, message
