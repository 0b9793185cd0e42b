-- Grain: one row per lane, product, carrier and truck type in the nominal plan, and per spot load.
SELECT * EXCLUDE (plan) REPLACE (coalesce(carrier_id, '(spot market)') AS carrier_id)
FROM awards_by_lane AS awards
WHERE plan = 'nominal'
ORDER BY lane_id, product_id, awards.carrier_id NULLS LAST, truck_type
