-- Grain: one row per route that is safer than its lane's cheapest; the chosen ones first.
SELECT
    lane_id,
    route_id,
    bool_or(is_chosen) AS is_chosen,
    avg(extra_cost) AS extra_cost,
    avg(extra_cost_share) AS extra_cost_share,
    avg(risk_avoided_share) AS risk_avoided_share,
    avg(extra_cost) / avg(risk_avoided) AS cost_per_risk_avoided
FROM price_of_safety
WHERE risk_avoided > 0
GROUP BY lane_id, route_id
ORDER BY is_chosen DESC, risk_avoided_share DESC, lane_id, route_id
