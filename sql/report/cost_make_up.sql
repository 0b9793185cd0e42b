-- Grain: one row per cost item of the procurement budget (no truck type), and of each truck
-- type's mean trip.
WITH trip_costs AS (
    SELECT
        lane_id, route_id, truck_type, product_id, month, load_l,
        capital_cost, standing_cost, fuel_cost, oil_cost, brakes_cost, tyres_cost, other_cost,
        hazard_cost, handling_cost, toll_cost, insurance_cost, surcharge_cost, adjustment_cost
    FROM rates
    WHERE is_chosen
),

budgeted AS (
    SELECT trip_costs.*, volume_l / load_l AS loads
    FROM trip_costs JOIN budget_lanes USING (lane_id, route_id, truck_type, product_id, month)
),

totals AS (
    SELECT NULL::VARCHAR AS truck_type, sum(COLUMNS('(.+)_cost$') * loads) AS '\1' FROM budgeted
    UNION ALL
    SELECT truck_type, avg(COLUMNS('_cost$')) FROM trip_costs GROUP BY truck_type
)

SELECT truck_type, item, cost, cost / sum(cost) OVER (PARTITION BY truck_type) AS cost_share
FROM (UNPIVOT totals ON COLUMNS(* EXCLUDE (truck_type)) INTO NAME item VALUE cost)
WHERE abs(cost) > 1e-9
ORDER BY truck_type NULLS FIRST, cost DESC, item
