-- Grain: one row per published total that the plan's tables do not add up to.
WITH trips AS (
    SELECT
        count(*) AS trips,
        coalesce(sum(cost), 0) AS driving,
        coalesce(sum(risk), 0) AS risk,
        coalesce(sum(co2_kg), 0) AS co2,
        coalesce(sum(least(cost, idle_cost_per_h * ((return_at - load_at) / 3600 - wait_h))), 0) AS worked
    FROM all_driven
),

fleet AS (
    SELECT sum(idle_cost_per_h * least(max_hours, (getvariable('end') - getvariable('start')) / 3600))
        AS standing
    FROM trucks JOIN truck_types USING (truck_type)
),

tanks AS (
    SELECT
        coalesce(sum(holding_cost), 0) AS holding,
        coalesce(sum(demand_l), 0) AS demand,
        coalesce(sum(short_l), 0) AS short,
        coalesce(sum(demand_l * co2_kg_per_l), 0) AS sold
    FROM (
        FROM outcomes
        UNION ALL BY NAME SELECT product_id, volume_l AS demand_l FROM plan_orders WHERE is_due
        UNION ALL BY NAME SELECT cost AS holding_cost FROM depot_holding
    )
    LEFT JOIN products USING (product_id)
),

dropped AS (
    SELECT coalesce(sum(volume_l), 0) AS litres FROM all_drops WHERE arrive_at >= getvariable('start')
),

-- The plan follows a level by the minute, so it cannot see a bend within one.
margin AS (SELECT 1e-4 * holding + 1e-3 AS holding FROM tanks),

compared AS (
    SELECT unnest([
        ('trips', s.trips, trips.trips, 0),
        ('driving_cost', driving_cost, driving, 1e-3),
        ('holding_cost', holding_cost, tanks.holding, margin.holding),
        ('idle_cost', idle_cost, standing - worked, 1e-3),
        ('cost', cost, driving + holding_cost + standing - worked + other_cost, 1e-3),
        ('risk', s.risk, trips.risk, 0),
        ('product_co2_kg', product_co2_kg, sold, 1e-3),
        ('co2_kg', co2_kg, co2 + sold, 1e-3),
        ('delivered_l', delivered_l, dropped.litres, 1e-3),
        ('demand_l', demand_l, demand, 1e-3),
        ('short_l', short_l, short, 0.002 * (SELECT count(*) FROM outcomes))
    ]::STRUCT(total VARCHAR, published DOUBLE, recomputed DOUBLE, margin DOUBLE)[], recursive := true)
    FROM trips, fleet, tanks, dropped, margin LEFT JOIN plan_summary AS s ON true
)

SELECT total, published, recomputed
FROM compared
WHERE off_by(published, recomputed, margin + 1e-7 * abs(recomputed))
