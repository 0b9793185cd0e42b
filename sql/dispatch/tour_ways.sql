-- Grain: one row per ordered pair of places and way between them that the input states. A row with
-- no truck type or shift holds for all.
WITH stated AS (
    SELECT from_site, to_site, length_km, hours, risk, 0 AS preference FROM distances
    UNION ALL
    SELECT to_site, from_site, length_km, hours, risk, 1 FROM distances
),

measured AS (
    SELECT * EXCLUDE (preference), length_km AS emission_km, 0.0 AS toll, false AS has_curfew
    FROM stated
    WHERE from_site != to_site
    QUALIFY preference = min(preference) OVER (PARTITION BY from_site, to_site)
),

driven AS (
    SELECT origin AS from_site, destination AS to_site, lane_id, route_id, shift, routes.length_km,
        route_risk.hours, route_risk.risk, route_risk.emission_km, toll, is_drivable,
        NOT bool_and(is_drivable) OVER (PARTITION BY lane_id, route_id) AS has_curfew
    FROM lanes JOIN routes USING (lane_id) JOIN route_risk USING (lane_id, route_id)
),

-- Only an empty truck drives a lane backwards, and only where there is no lane back.
on_lanes AS (
    SELECT *, false AS is_reversed FROM driven
    UNION ALL BY NAME
    SELECT * REPLACE (to_site AS from_site, from_site AS to_site), true AS is_reversed
    FROM driven
    WHERE (to_site, from_site) NOT IN (SELECT (origin, destination) FROM lanes)
),

-- A tour may carry anything, so its loaded legs keep to routes open to every product in the plan.
permits AS (
    SELECT
        lane_id,
        route_id,
        truck_type,
        bool_or(product_id IS NULL)
        OR count(*) FILTER (product_id IN (SELECT product_id FROM cargo)) = (SELECT count(*) FROM cargo)
            AS takes_any_cargo
    FROM route_choices
    GROUP BY ALL
),

ways AS (
    FROM measured
    UNION ALL BY NAME
    SELECT * EXCLUDE (is_drivable)
    FROM on_lanes JOIN permits USING (lane_id, route_id) ANTI JOIN measured USING (from_site, to_site)
    WHERE is_drivable
)

SELECT
    origins.place AS from_place,
    ends.place AS to_place,
    ways.* EXCLUDE (from_site, to_site, takes_any_cargo, is_reversed)
FROM ways
JOIN places AS origins ON origins.site_id = from_site
JOIN places AS ends ON ends.site_id = to_site
WHERE ends.is_depot OR lane_id IS NULL OR takes_any_cargo AND NOT is_reversed
ORDER BY from_place, to_place, truck_type, shift, lane_id, route_id
