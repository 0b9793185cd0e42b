-- Grain: one row per kind of cost in procurement: the trips times the make-up of their rates.
WITH spent AS (
    SELECT sum(volume_l / load_l * COLUMNS([
        'capital_cost', 'standing_cost', 'fuel_cost', 'oil_cost', 'brakes_cost', 'tyres_cost',
        'other_cost', 'hazard_cost', 'handling_cost', 'toll_cost', 'insurance_cost',
        'surcharge_cost', 'adjustment_cost'
    ]))
    FROM (SELECT name AS lane_id, * EXCLUDE (name) FROM parts)
    JOIN (FROM rates WHERE is_chosen) USING (lane_id, route_id, truck_type, product_id, month)
)

SELECT replace(kind, '_cost', '') AS part, cost
FROM (UNPIVOT spent ON COLUMNS(*) INTO NAME kind VALUE cost)
WHERE cost != 0
ORDER BY cost DESC, part
