-- Grain: one row per order whose times contradict each other, or whose product has a tank.
SELECT source_file, source_line, 'latest_at' AS column_name, NULL AS value,
    'a time no earlier than ' || if(latest_at < earliest_at, 'earliest_at', 'ready_at') AS expected
FROM orders
WHERE latest_at < earliest_at OR latest_at < ready_at
UNION ALL
SELECT source_file, source_line, 'product_id', product_id,
    'a product with no row in tanks at ' || site_id || ', since a tank is filled by its demand'
FROM orders SEMI JOIN tanks USING (site_id, product_id)
UNION ALL
SELECT source_file, min(source_line), 'product_id', product_id,
    'a product with a density_kg_per_l, since a truck type has a max_payload_t'
FROM orders ANTI JOIN (FROM products WHERE density_kg_per_l IS NOT NULL) USING (product_id)
WHERE EXISTS (FROM truck_types SEMI JOIN trucks USING (truck_type) WHERE max_payload_t IS NOT NULL)
GROUP BY source_file, product_id
