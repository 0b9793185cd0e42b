-- Grain: one row per road condition met in the month.
SELECT
    concat_ws(', ', surface, terrain, climate, traffic) AS part,
    length_km,
    cost_per_km,
    length_km * cost_per_km AS cost
FROM route_conditions JOIN km_costs USING (surface, terrain, climate, traffic)
WHERE lane_id = getvariable('lane_id')
    AND route_id = getvariable('route_id')
    AND month = getvariable('month')
ORDER BY cost DESC, part
