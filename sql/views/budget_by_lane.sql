-- Grain: one row per lane in the procurement line, dearest first.
-- Reads: budget_lanes, lanes
-- rate_per_l: Mean of the rates applied, by volume [money/l]
-- change_share: cost / last_year_cost − 1; empty unless all of last year's bill is known [share]
SELECT
    lane_id,
    origin,
    destination,
    region,
    sum(volume_l) AS volume_l,
    sum(cost) / nullif(sum(volume_l), 0) AS rate_per_l,
    sum(cost) AS cost,
    sum(last_year_cost) AS last_year_cost,
    CASE WHEN sum(unpriced_volume_l) = 0
        THEN sum(cost) / nullif(sum(last_year_cost), 0) - 1
    END AS change_share
FROM budget_lanes LEFT JOIN lanes USING (lane_id)
GROUP BY lane_id, origin, destination, region
ORDER BY sum(cost) DESC, lane_id
