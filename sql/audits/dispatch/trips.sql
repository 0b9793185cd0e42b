-- Grain: one row per trip that is not the sum of its legs. One with no stop is an empty
-- drive to another depot.
WITH legs AS (
    SELECT
        trip_id,
        count(*) AS legs,
        arg_min((from_site, depart_at), seq) AS outset,
        arg_max((to_site, arrive_at), seq) AS finish,
        sum(COLUMNS('^(length_km|cost|risk|co2_kg)$')) AS 'legs_\1'
    FROM plan_legs
    GROUP BY trip_id
),

stops AS (SELECT trip_id, count(DISTINCT seq) AS stops FROM plan_drops GROUP BY trip_id)

SELECT trip_id
FROM driven
FULL JOIN legs USING (trip_id)
FULL JOIN stops USING (trip_id)
LEFT JOIN sites ON site_id = depot_id
QUALIFY count(*) OVER (PARTITION BY trip_id) > 1
    OR off_by(legs, coalesce(stops, 0) + 1, 0)
    OR (stops IS NULL AND depot_id = end_depot_id)
    OR outset IS DISTINCT FROM (depot_id, depart_at)
    OR finish IS DISTINCT FROM (end_depot_id, return_at)
    OR mistimed(depart_at - load_at, if(stops > 0, coalesce(handling_h, 0), 0))
    OR differs(length_km, legs_length_km)
    OR differs(cost, legs_cost)
    OR differs(risk, legs_risk + if(stops > 0, risk_per_trip, 0))
    OR differs(co2_kg, legs_co2_kg)
