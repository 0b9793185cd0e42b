-- Grain: one row per cost item of the truck, the dearest group first.
SELECT item AS part, cost_group, cost
FROM rate_items
WHERE lane_id = getvariable('lane_id')
    AND route_id = getvariable('route_id')
    AND truck_type = getvariable('truck_type')
    AND month = getvariable('month')
ORDER BY sum(cost) OVER (PARTITION BY cost_group) DESC, cost_group, cost DESC, item
