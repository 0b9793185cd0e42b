-- Grain: one row per start, pump and end of a section on each planned loop, in driving order.
WITH ways AS (
    SELECT
        loop_id,
        section,
        option_id,
        arg_max(to_site, seq) AS to_site,
        string_agg(road_id, ', ' ORDER BY seq) FILTER (is_new_road) AS road_ids
    FROM (
        SELECT
            *,
            road_id IS DISTINCT FROM
                lag(road_id) OVER (PARTITION BY loop_id, section, option_id ORDER BY seq)
                AS is_new_road
        FROM built_loop_legs
    )
    GROUP BY ALL
),

sections AS (
    SELECT
        *,
        sum(length_km) OVER (PARTITION BY loop_id ORDER BY section) AS end_km,
        coalesce('by ' || road_ids, 'by road ' || option_id) AS way
    FROM loop_sections LEFT JOIN ways USING (loop_id, section, option_id)
),

steps AS (
    SELECT loop_id, 0::DOUBLE AS at_km, 'Start' AS action, start_fuel_l AS arrival_fuel_l
    FROM loops SEMI JOIN loop_costs USING (loop_id)
    UNION ALL BY NAME
    SELECT
        loop_id, section, seq, at_km, arrival_fuel_l, bought_l, net_price_per_l,
        if(fills_tank, 'Fill up', 'Buy fuel') AS action,
        fuel_station_id || coalesce(' (' || name || ')', '') AS place,
        concat_ws(
            '; ',
            concat_ws(' ', 'sign price', round(pump_price_per_l, 3), fuel_stops.currency),
            if(detour_km >= 0.1, round(detour_km / 2, 1) || ' km off the road', NULL)
        ) AS detail
    FROM fuel_stops LEFT JOIN fuel_stations USING (fuel_station_id)
    UNION ALL BY NAME
    SELECT
        loop_id, section, end_km AS at_km, end_fuel_l AS arrival_fuel_l, 'Reach' AS action,
        coalesce(to_site, 'end of section ' || section) AS place, way AS detail
    FROM sections
    WHERE length_km > 0
)

SELECT loop_id AS sheet, steps.* EXCLUDE (loop_id, section, seq), tank_l, reserve_l
FROM steps JOIN loop_costs USING (loop_id) JOIN truck_types USING (truck_type)
ORDER BY loop_id, section NULLS FIRST, seq NULLS LAST
