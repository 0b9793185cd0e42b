-- Grain: one row per lane and route; the lane with the riskiest chosen route first.
WITH costs AS (
    -- Only routes open to the same trucks could be compared on a mean, so one truck type speaks
    -- for the lane: the one that may take the most routes.
    SELECT lane_id, route_id, truck_type, avg(cost) AS cost,
        count(*) OVER (PARTITION BY lane_id, truck_type) AS permitted
    FROM route_choices
    GROUP BY lane_id, route_id, truck_type
),

lane_costs AS (
    SELECT lane_id, route_id, cost
    FROM costs
    QUALIFY rank() OVER (PARTITION BY lane_id ORDER BY permitted DESC, truck_type) = 1
),

hotspots AS (
    SELECT lane_id, route_id, road_id AS riskiest_road_id, risk_share
    FROM route_hotspots
    WHERE rank = 1
)

SELECT
    lane_id, route_id, is_chosen, length_km, hours, toll, risk, cost, riskiest_road_id, risk_share
FROM routes
LEFT JOIN lane_costs USING (lane_id, route_id)
LEFT JOIN hotspots USING (lane_id, route_id)
ORDER BY max(risk) FILTER (is_chosen) OVER (PARTITION BY lane_id) DESC NULLS LAST, lane_id, route_id
