-- Grain: one row per road condition: a loaded km's running cost, with the product's hazard.
SELECT surface, terrain, climate, traffic, cost_per_l_km * load_l AS cost_per_km
FROM unit_costs
WHERE truck_type = getvariable('truck_type') AND product_id = getvariable('product_id')
