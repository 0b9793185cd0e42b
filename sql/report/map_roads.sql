-- Grain: one row per road, riskiest first. With no roads, each lane stands for one.
WITH scores AS (
    SELECT road_id, max(risk) FILTER (NOT closed) AS risk, bool_and(closed) AS is_always_closed
    FROM road_scores
    GROUP BY road_id
)

SELECT
    road_id,
    from_site,
    to_site,
    length_km,
    risk / length_km AS risk_per_km,
    hazmat_allowed AND is_always_closed IS NOT true AS is_open
FROM roads LEFT JOIN scores USING (road_id)
UNION ALL
SELECT lane_id, origin, destination, length_km, NULL, true
FROM lanes
WHERE NOT EXISTS (FROM roads)
ORDER BY risk_per_km DESC NULLS LAST, road_id
