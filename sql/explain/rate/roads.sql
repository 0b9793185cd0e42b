-- Grain: one row per road in driving order. A lane with no roads is one baseline road.
WITH driven AS (
    SELECT
        seq, road_id, route_legs.from_site, route_legs.to_site, roads.length_km, toll,
        surface, terrain, traffic,
        CASE
            WHEN mean_temp_c < getvariable('cold_below_c') THEN 'cold'
            WHEN mean_temp_c > getvariable('warm_above_c') THEN 'warm'
            ELSE 'mild'
        END AS climate
    FROM route_legs
    JOIN roads USING (road_id)
    LEFT JOIN sites ON sites.site_id = roads.from_site
    LEFT JOIN temperatures
        ON temperatures.region = coalesce(roads.region, sites.region)
        AND month = getvariable('month')
    WHERE lane_id = getvariable('lane_id') AND route_id = getvariable('route_id')
),

stretches AS (
    FROM driven
    UNION ALL
    SELECT 1, '(no roads given)', origin, destination, length_km, toll_cost,
        'asphalt', 'flat', 'normal', 'mild'
    FROM rate
    ANTI JOIN route_legs USING (lane_id, route_id)
)

SELECT
    road_id AS part,
    to_site,
    concat_ws(', ', surface, terrain, climate, traffic) AS condition,
    length_km,
    toll AS toll_cost,
    length_km * cost_per_km + toll AS cost
FROM stretches JOIN km_costs USING (surface, terrain, climate, traffic)
ORDER BY seq
