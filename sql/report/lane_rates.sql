-- Grain: one row per lane and truck type, on the chosen routes; the largest budget first.
WITH should_costs AS (
    SELECT
        lane_id,
        truck_type,
        avg(length_km) AS length_km,
        avg(trip_cost) AS trip_cost,
        avg(rate_per_l) AS rate_per_l,
        avg(rate_per_t_km) AS rate_per_t_km
    FROM rates
    WHERE is_chosen
    GROUP BY ALL
),

-- A tariff may cover only some products, so it is set against the should-cost of just those.
bases AS (
    SELECT lane_id, truck_type, basis, sum(tariff_trip_cost) / nullif(sum(trip_cost), 0) - 1 AS change
    FROM tariff_rates
    GROUP BY ALL
),

compared AS (
    SELECT
        lane_id,
        truck_type,
        max(change) FILTER (basis = 'current') AS current_change,
        max(change) FILTER (basis = 'linear') AS linear_change,
        max(change) FILTER (basis = 'stepped') AS stepped_change
    FROM bases
    GROUP BY ALL
),

bids AS (
    SELECT lane_id, truck_type, min(price_per_trip) AS lowest_price, min(markup_share) AS bid_change
    FROM carrier_negotiation
    GROUP BY ALL
),

budgeted AS (
    SELECT lane_id, truck_type, sum(cost) AS budgeted_cost FROM budget_lanes GROUP BY ALL
)

FROM should_costs
LEFT JOIN compared USING (lane_id, truck_type)
LEFT JOIN bids USING (lane_id, truck_type)
LEFT JOIN budgeted USING (lane_id, truck_type)
ORDER BY
    budgeted_cost DESC NULLS LAST, coalesce(current_change, bid_change) IS NULL, lane_id, truck_type
