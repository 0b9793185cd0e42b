-- Grain: one row per stop at a pump, in driving order.
SELECT
    loop_id, at_km, fuel_station_id, detour_km, arrival_fuel_l, bought_l,
    if(fills_tank, 'yes', 'no') AS fills_tank, pump_price_per_l, currency, cost
FROM fuel_stops
ORDER BY loop_id, at_km, section, seq
