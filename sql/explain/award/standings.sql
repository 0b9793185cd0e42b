-- Grain: one row per carrier that bid on the lane: what it holds in the plan, and its terms.
WITH won AS (
    SELECT
        carrier_id,
        sum(quantity_t) AS total_t,
        sum(freight_cost) AS total_freight,
        sum(quantity_t) FILTER (lane_id = getvariable('lane_id')) AS lane_t
    FROM carrier_awards
    WHERE plan = getvariable('plan')
    GROUP BY ALL
),

-- The lane's own cell replaces the one for all lanes; arg_min passes over empty cells.
lane_rules AS (
    SELECT carrier_id, arg_min(COLUMNS('^(min|max)_'), lane_id IS NULL)
    FROM carrier_lane_rules
    WHERE coalesce(lane_id = getvariable('lane_id'), true)
    GROUP BY carrier_id
),

tiers AS (
    SELECT carrier_id, list((from_t, discount_share)) AS tiers FROM carrier_discounts GROUP BY ALL
)

SELECT
    bidders.carrier_id,
    coalesce(total_t, 0) AS total_t,
    coalesce(total_freight, 0) AS total_freight,
    coalesce(lane_t, 0) AS lane_t,
    coalesce(tiers, []) AS tiers,
    coalesce(fixed_cost, 0) AS fixed_cost,
    coalesce(carriers.min_share, 0) AS min_share,
    coalesce(carriers.max_share, 1) AS max_share,
    coalesce(committed_t, 0) AS committed_t,
    coalesce(min_award_t, 0) AS min_award_t,
    coalesce(own.min_share, 0) AS lane_min_share,
    least(own.max_share, anyone.max_share, 1) AS lane_max_share,
    coalesce(anyone.min_share, 0) AS lane_min_share_if_used,
    coalesce(anyone.min_carriers, 0) AS lane_min_carriers,
    anyone.max_carriers AS lane_max_carriers
FROM (SELECT DISTINCT carrier_id FROM carrier_bids WHERE lane_id = getvariable('lane_id')) AS bidders
LEFT JOIN won USING (carrier_id)
LEFT JOIN tiers USING (carrier_id)
LEFT JOIN carriers USING (carrier_id)
LEFT JOIN lane_rules AS own USING (carrier_id)
LEFT JOIN lane_rules AS anyone ON anyone.carrier_id IS NULL
ORDER BY bidders.carrier_id
