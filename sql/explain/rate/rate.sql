-- Grain: one row, the rate to explain.
SELECT
    rates.*,
    origin,
    destination,
    destinations.region,
    coalesce(origins.handling_h, 0) + coalesce(destinations.handling_h, 0) AS handling_h,
    if(quoted_per = 'l', load_l, load_t * rates.length_km) AS quoted_units
FROM rates
JOIN lanes USING (lane_id)
LEFT JOIN sites AS origins ON origins.site_id = origin
LEFT JOIN sites AS destinations ON destinations.site_id = destination
WHERE lane_id = getvariable('lane_id')
    AND route_id = getvariable('route_id')
    AND truck_type = getvariable('truck_type')
    AND product_id = getvariable('product_id')
    AND month = getvariable('month')
