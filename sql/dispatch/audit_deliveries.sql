-- What the audit of deliveries takes as the plan, its tanks and their demand. Times are seconds.
CREATE VIEW all_trips AS FROM trips;
CREATE VIEW all_legs AS FROM trip_legs;
CREATE VIEW all_drops AS FROM drops;
CREATE VIEW plan_roads AS FROM trip_roads;
CREATE VIEW plan_breaks AS FROM driver_breaks;
CREATE VIEW plan_road_scores AS FROM road_scores;

CREATE VIEW plan_orders AS
SELECT
    *,
    coalesce(earliest_at, 0) <= getvariable('end') - 60
    AND coalesce(latest_at >= getvariable('start'), true) AS is_due
FROM orders;

-- Stock costs at its depot's rate until it is dropped.
CREATE VIEW depot_holding AS
SELECT holding_cost_per_l_day * available_l * (getvariable('end') - getvariable('start')) / 86400 AS cost
FROM depot_stock
UNION ALL
SELECT holding_cost_per_l_day * volume_l * (arrive_at - getvariable('end')) / 86400
FROM drops
JOIN trips USING (trip_id)
JOIN depot_stock ON (depot_stock.site_id, depot_stock.product_id) = (depot_id, drops.product_id)
WHERE load_at >= getvariable('start');

CREATE VIEW plan_summary AS
SELECT *, 0 AS other_cost, getvariable('allow_shortages') AS may_be_short FROM delivery_summary;

CREATE TABLE plan_demand AS
SELECT site_id, product_id, starts_at, ends_at, volume_l FROM tank_demand
UNION ALL BY NAME FROM tank_forecast;

CREATE VIEW plan_tanks AS
SELECT *, getvariable('end_cover_days') AS cover_days, safety_l AS end_l
FROM tanks
WHERE site_id NOT IN (SELECT site_id FROM sites WHERE opening_cost IS NOT NULL);

CREATE VIEW plan_instants AS SELECT site_id, product_id, "at" AS second FROM tank_levels;
