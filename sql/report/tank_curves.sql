-- Grain: one row per corner of a tank's level; stations that are short, or come closest, first.
WITH corners AS (
    SELECT site_id, product_id, "at", level_l FROM tank_levels
    UNION ALL
    -- A level is stored with its drop, and the line must first fall to the level before it.
    SELECT site_id, product_id, "at", level_l - delivered_l FROM tank_levels WHERE delivered_l > 0
),

curves AS (
    SELECT corners.*, capacity_l, safety_l, short_l IS NOT NULL AS is_short
    FROM corners
    JOIN tanks USING (site_id, product_id)
    LEFT JOIN shortages USING (site_id, product_id)
),

stations AS (
    SELECT
        site_id,
        row_number() OVER (
            ORDER BY bool_or(is_short) DESC, min((level_l - safety_l) / capacity_l), site_id
        ) AS urgency
    FROM curves
    GROUP BY site_id
)

SELECT curves.* REPLACE (round(level_l)::BIGINT AS level_l)
FROM curves JOIN stations USING (site_id)
ORDER BY urgency, product_id, "at", curves.level_l
