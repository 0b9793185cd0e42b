-- The delivery plan in total, its trips by truck and its litres by station.
WITH totals AS (
    SELECT cost, risk, co2_kg, trips::DOUBLE AS trips, delivered_l, short_l FROM delivery_summary
)
SELECT 'total' AS subject, NULL AS item, figure, value
FROM totals UNPIVOT (value FOR figure IN (cost, risk, co2_kg, trips, delivered_l, short_l))
UNION ALL
SELECT 'truck', truck_id, 'trips', count(*) FROM trips GROUP BY truck_id
UNION ALL
SELECT 'station', site_id, 'delivered_l', sum(volume_l) FROM drops GROUP BY site_id
