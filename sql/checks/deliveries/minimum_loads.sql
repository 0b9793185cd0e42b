-- Grain: one row per truck type whose least load is more than it holds.
SELECT source_file, source_line, 'min_load_l' AS column_name, min_load_l AS value,
    format('at most its capacity_l, {:g}', capacity_l) AS expected
FROM truck_types
WHERE min_load_l > capacity_l
