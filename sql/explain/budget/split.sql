-- Grain: one row per value of the column that the variable `split` names.
WITH labelled AS (
    SELECT
        *,
        CASE getvariable('split')
            WHEN 'line' THEN line
            WHEN 'name' THEN name
            WHEN 'region' THEN coalesce(region, '(no region)')
            WHEN 'product_id' THEN coalesce(product_id, '(no product)')
            WHEN 'truck_type' THEN coalesce(truck_type, '(no truck)')
            WHEN 'month' THEN monthname(make_date(2000, month, 1))
        END AS part,
        -- A lane and a depot may share a name.
        if(getvariable('split') = 'name' AND getvariable('line') IS NULL, line, NULL) AS in_line
    FROM parts
)

SELECT
    part,
    in_line AS line,
    sum(volume_l) AS volume_l,
    sum(cost) FILTER (volume_l IS NOT NULL) / nullif(sum(volume_l), 0) AS rate_per_l,
    sum(last_year_cost) AS last_year_cost,
    if(sum(unpriced_volume_l) > 0, NULL, sum(cost) / nullif(sum(last_year_cost), 0) - 1)
        AS change_share,
    sum(cost) AS cost
FROM labelled
GROUP BY part, in_line
ORDER BY if(getvariable('split') = 'month', min(month), -sum(cost)), part, in_line
