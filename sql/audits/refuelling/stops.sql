-- Grain: one row per stop that is off the chosen road, breaks a station's terms or is misstated.
SELECT loop_id, section, seq, fuel_station_id
FROM fuel_stops
LEFT JOIN replay USING (loop_id, section, option_id, seq, fuel_station_id)
LEFT JOIN true_prices USING (fuel_station_id)
WHERE NOT coalesce(is_stop AND is_allowed AND bought_l > 0 AND bought_l >= least_l - 1e-3, false)
    -- Adding 1 keeps the comparison from being relative to zero.
    OR differs(arrival_fuel_l + 1, arriving_l + 1)
    OR differs(at_km + 1, pump_km + 1)
    OR differs(fuel_stops.detour_km, aside_km)
    OR fills_tank AND leaving_l < tank_l - 1e-3
    OR NOT fills_tank AND leaving_l > tank_l - 1e-6
    OR differs(pump_price_per_l, sign_price)
    OR differs(net_price_per_l, true_price)
    OR differs(cost, bought_l * true_price)
