-- Grain: one row per lane, on its most chosen route, riskiest first.
-- Reads: routes
-- least_risk: Risk of the lane's safest route, which not every truck may be allowed [people]
-- extra_km: Length above the lane's shortest route [km]
WITH compared AS (
    SELECT
        *,
        min(risk) OVER (PARTITION BY lane_id) AS least_risk,
        length_km - min(length_km) OVER (PARTITION BY lane_id) AS extra_km
    FROM routes
)

SELECT lane_id, route_id, length_km, hours, risk, least_risk, extra_km, worst_case_people
FROM compared
WHERE is_chosen
ORDER BY risk DESC NULLS LAST, lane_id
