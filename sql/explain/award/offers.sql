-- Grain: one row per bid on the lane and product in demand there, as the plan prices it.
WITH terms AS (
    SELECT
        carrier_id, product_id, truck_type, price_per_trip, is_incumbent,
        least(max_payload_t, capacity_l * fill_share * density_kg_per_l / 1000) AS payload_t,
        coalesce(price_per_t, 1000 * price_per_l / density_kg_per_l, 0) AS value_per_t,
        coalesce(loss_share, 0) AS nominal_loss,
        getvariable('plan') = 'robust' AS is_robust,
        coalesce(
            (loss_1_share + loss_2_share + loss_3_share + loss_4_share) / 4,
            nominal_loss * getvariable('mean_spread')
        ) AS mean_loss,
        coalesce(loss_4_share, nominal_loss * getvariable('greatest_spread')) AS greatest_loss
    FROM carrier_bids
    JOIN carrier_demand USING (lane_id)
    JOIN products USING (product_id)
    JOIN truck_types USING (truck_type)
    LEFT JOIN product_losses USING (lane_id, product_id, truck_type)
    WHERE lane_id = getvariable('lane_id')
),

booked AS (
    SELECT carrier_id, truck_type, sum(trips) AS trips
    FROM carrier_awards
    WHERE plan = getvariable('plan')
    GROUP BY ALL
)

SELECT
    carrier_id, product_id, truck_type, price_per_trip, payload_t,
    value_per_t * if(is_robust, mean_loss, nominal_loss) AS loss_per_t,
    if(is_robust, value_per_t * (greatest_loss - mean_loss), 0) * getvariable('worst_case_weight')
        AS caution_per_t,
    if(is_incumbent, price_per_trip, 0) * getvariable('incumbent_preference_share')
        AS credit_per_trip,
    coalesce(max_trips, 0) - coalesce(trips, 0) AS spare_trips
FROM terms
LEFT JOIN carrier_fleets USING (carrier_id, truck_type)
LEFT JOIN booked USING (carrier_id, truck_type)
ORDER BY ALL
