-- Grain: one row per run with a budget, scenarios included, oldest first.
-- Reads: history.budget, runs
-- cost: Next year's cost, all lines together [money]
-- procurement_cost: The procurement line alone [money]
SELECT
    run_id,
    scenario,
    published_at,
    sum(cost) AS cost,
    sum(cost) FILTER (WHERE line = 'procurement') AS procurement_cost,
    sum(volume_l) AS volume_l
FROM history.budget JOIN runs USING (run_id)
GROUP BY run_id, scenario, published_at
ORDER BY published_at
