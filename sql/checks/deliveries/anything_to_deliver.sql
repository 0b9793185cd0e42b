-- Grain: one row if there are trucks but nothing says what they should bring.
SELECT 'data/raw/tanks.csv' AS source_file, NULL::BIGINT AS source_line, NULL::VARCHAR AS column_name,
    NULL AS value, 'this table or orders, with rows: the deliveries stage needs one' AS expected
WHERE NOT EXISTS (FROM tanks) AND NOT EXISTS (FROM orders)
