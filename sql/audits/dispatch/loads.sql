-- Grain: one row per trip that is too heavy, or is not full when it has to be.
-- A full truck lacks under a litre in each compartment, of its volume or of its payload.
WITH loaded AS (
    SELECT
        trip_id,
        sum(volume_l * coalesce(density_kg_per_l, 0)) AS weight_kg,
        sum(ceil(volume_l) * density_kg_per_l) AS rounded_up_kg,
        max(density_kg_per_l) AS heaviest_kg_per_l,
        sum(ceil(volume_l) / coalesce(fill_share, 1)) AS filled_l,
        min(coalesce(fill_share, 1)) AS least_share
    FROM plan_drops LEFT JOIN products USING (product_id)
    GROUP BY trip_id
),

whole AS (SELECT truck_type, sum(capacity_l) AS whole_l, count(*) AS parts FROM holds GROUP BY ALL)

SELECT trip_id, weight_kg, filled_l
FROM driven JOIN loaded USING (trip_id) JOIN whole USING (truck_type)
WHERE weight_kg > max_payload_t * 1000 + 0.01
    OR getvariable('full_loads_only')
        AND filled_l < whole_l - parts / least_share
        AND coalesce(rounded_up_kg < max_payload_t * 1000 - parts * heaviest_kg_per_l, true)
