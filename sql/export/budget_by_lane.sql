-- Grain: one row per lane in the procurement line.
FROM budget_by_lane ORDER BY cost DESC, lane_id
