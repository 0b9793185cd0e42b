-- Grain: one row per leg whose time or figures are not those of its road in its shift.
WITH legs AS (
    SELECT
        plan_legs.*,
        clock.shift AS clock_shift,
        seq < max(seq) OVER (PARTITION BY trip_id) AS is_loaded,
        cost_per_km,
        co2_kg_per_km
    FROM plan_legs
    LEFT JOIN driven USING (trip_id)
    LEFT JOIN clock ON second = plan_legs.depart_at
),

roads_taken AS (
    SELECT trip_id, seq, d.length_km, 0 AS toll, hours, d.risk, d.length_km AS emission_km
    FROM legs JOIN distances AS d
        ON least(d.from_site, d.to_site) = least(legs.from_site, legs.to_site)
        AND greatest(d.from_site, d.to_site) = greatest(legs.from_site, legs.to_site)
    WHERE lane_id IS NULL AND shift IS NULL AND d.from_site != d.to_site
    QUALIFY row_number() OVER (PARTITION BY trip_id, seq ORDER BY d.from_site != legs.from_site) = 1
    UNION ALL
    SELECT trip_id, seq, routes.length_km, toll, timed.hours, timed.risk, timed.emission_km
    FROM legs
    JOIN lanes USING (lane_id)
    JOIN routes USING (lane_id, route_id)
    JOIN route_risk AS timed USING (lane_id, route_id, shift)
    WHERE shift = clock_shift AND (
        (origin, destination) = (from_site, to_site)
        OR NOT is_loaded AND (origin, destination) = (to_site, from_site)
    )
    UNION ALL
    SELECT trip_id, seq, sum(roads.length_km), sum(toll), sum(hours),
        if(count(scores.risk) = count(*), sum(scores.risk), NULL), sum(emission_km)
    FROM legs
    JOIN plan_roads USING (trip_id, seq)
    JOIN roads USING (road_id)
    JOIN plan_road_scores AS scores USING (road_id, shift)
    WHERE shift = clock_shift AND lane_id IS NULL
    GROUP BY trip_id, seq
    UNION ALL
    SELECT trip_id, seq, 0, 0, 0, 0, 0 FROM legs WHERE from_site = to_site
),

worst AS (
    SELECT coalesce(max(risk / length_km), 0) AS risk_per_km
    FROM (
        SELECT risk, length_km FROM distances
        UNION ALL
        SELECT route_risk.risk, length_km FROM route_risk JOIN routes USING (lane_id, route_id)
    )
    WHERE length_km > 0
)

SELECT trip_id, seq
FROM legs LEFT JOIN roads_taken AS road USING (trip_id, seq) CROSS JOIN worst
WHERE mistimed(driving_s, hours)
    OR wait_h < 0
    OR differs(legs.length_km, road.length_km)
    OR differs(cost, road.length_km * cost_per_km + toll)
    OR differs(legs.risk, is_loaded::INT * coalesce(road.risk, risk_per_km * road.length_km))
    OR differs(co2_kg, emission_km * co2_kg_per_km)
