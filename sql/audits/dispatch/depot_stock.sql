-- Grain: one row per depot and product of which the trips take more than there is.
SELECT depot_id, all_drops.product_id, sum(volume_l) AS taken_l
FROM all_drops
JOIN all_trips USING (trip_id)
LEFT JOIN depot_stock AS stock
    ON (stock.site_id, stock.product_id) = (depot_id, all_drops.product_id)
WHERE load_at >= getvariable('start')
GROUP BY ALL
HAVING taken_l > coalesce(max(available_l), 0) + 0.002
