-- Grain: one row per plan, lane, carrier and truck type; the nominal plan and the dearest first.
WITH awarded AS (
    SELECT
        plan,
        lane_id,
        carrier_id,
        truck_type,
        sum(trips)::BIGINT AS trips,
        sum(quantity_t) AS quantity_t,
        sum(freight_cost - discount + fixed_cost) AS cost
    FROM carrier_awards
    GROUP BY ALL
),

backups AS (
    SELECT plan, lane_id, main_carrier_id AS carrier_id, backup_carrier_id FROM carrier_backups
)

FROM awarded LEFT JOIN backups USING (plan, lane_id, carrier_id)
ORDER BY plan, cost DESC, lane_id, carrier_id, truck_type
