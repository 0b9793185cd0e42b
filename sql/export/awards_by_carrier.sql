-- Grain: one row per plan and carrier with an award.
FROM awards_by_carrier ORDER BY plan, quantity_t DESC, carrier_id
