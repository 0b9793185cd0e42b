-- Grain: one row per leg on the chosen roads, with the tank as the published stops would leave it.
WITH legs AS (
    SELECT
        loop_id, section, option_id, seq, legs.fuel_station_id, load_t, toll, waiting_h,
        start_fuel_l, tank_l, reserve_l, legs.length_km AS road_km, legs.detour_km,
        coalesce(speed_kmh, getvariable('speed_kmh')) AS kmh,
        coalesce(bought_l, 0) AS litres,
        bought_l IS NOT NULL AS is_stop,
        if(is_stop, legs.detour_km, 0) AS aside_km,
        legs.length_km + aside_km AS km,
        empty_l_per_km + empty_l_per_km * terrain_factor + extra_l_per_t_km * load_t AS l_per_km
    FROM offered_legs AS legs
    SEMI JOIN loop_sections USING (loop_id, section, option_id)
    JOIN loops USING (loop_id)
    JOIN truck_types USING (truck_type)
    LEFT JOIN fuel_stops USING (loop_id, section, option_id, seq)
)
SELECT
    *,
    row_number() OVER so_far AS position,
    sum(km) OVER so_far - aside_km / 2 AS pump_km,
    start_fuel_l + sum(litres - km * l_per_km) OVER so_far AS on_road_l,
    on_road_l + aside_km / 2 * l_per_km AS leaving_l,
    leaving_l - litres AS arriving_l
FROM legs
WINDOW so_far AS (PARTITION BY loop_id ORDER BY section, seq ROWS UNBOUNDED PRECEDING)
