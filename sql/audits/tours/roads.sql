-- Grain: one row per road of a leg that does not follow on, or is barred or closed to its truck.
WITH steps AS (
    SELECT
        trip_roads.*,
        legs.depart_at,
        legs.arrive_at,
        coalesce(lag(trip_roads.to_site) OVER leg, legs.from_site) = trip_roads.from_site
        AND (lead(step) OVER leg IS NOT NULL OR trip_roads.to_site = legs.to_site) AS follows_on
    FROM trip_roads JOIN plan_legs AS legs USING (trip_id, seq)
    WINDOW leg AS (PARTITION BY trip_id, seq ORDER BY step)
)

SELECT steps.trip_id, steps.seq, road_id
FROM steps
JOIN driven USING (trip_id)
JOIN truck_types USING (truck_type)
LEFT JOIN roads USING (road_id)
LEFT JOIN plan_drops AS aboard ON aboard.trip_id = steps.trip_id AND aboard.seq >= steps.seq
LEFT JOIN products USING (product_id)
WHERE NOT follows_on
    OR hazmat_allowed IS NOT TRUE
    OR NOT (
        (steps.from_site, steps.to_site) = (roads.from_site, roads.to_site)
        OR NOT one_way AND (steps.to_site, steps.from_site) = (roads.from_site, roads.to_site)
    )
    OR height_m > max_height_m
    OR gross_weight_t - if(aboard.seq IS NULL, coalesce(driven.max_payload_t, 0), 0) > max_weight_t
    OR upper(tunnel_category) >= nullif(upper(tunnel_code[1]), '-')
UNION
SELECT trip_id, seq, road_id
FROM steps
JOIN road_scores AS scores USING (road_id)
JOIN clock ON clock.shift = scores.shift AND second >= depart_at AND second < arrive_at
WHERE closed
