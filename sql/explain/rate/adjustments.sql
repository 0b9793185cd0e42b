-- Grain: one row per adjustment that matches the rate, in the order of the user's table.
SELECT adjustment, factor
FROM rate_adjustments AS rule, rate
WHERE coalesce(rule.lane_id = rate.lane_id, true)
    AND (rule.region IS NULL OR rule.region = rate.region)
    AND coalesce(rule.truck_type = rate.truck_type, true)
    AND coalesce(rule.product_id = rate.product_id, true)
    AND coalesce(rule.month = rate.month, true)
ORDER BY source_line, adjustment, factor
