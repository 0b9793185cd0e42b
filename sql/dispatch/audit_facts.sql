-- What follows from a plan's tables, for the queries in sql/audits/. Times are seconds.
CREATE MACRO off_by(a, b, margin) AS coalesce(NOT abs(a - b) <= margin, true);

-- A plan allows each task its hours, rounded up to the minute.
CREATE MACRO mistimed(seconds, hours) AS
    coalesce(seconds NOT BETWEEN hours * 3600 - 0.001 AND hours * 3600 + 60, true);

-- Dispatched trips were audited when they were planned. They count in stock, time and totals.
CREATE VIEW plan_trips AS FROM all_trips WHERE is_dispatched IS NOT TRUE;
CREATE VIEW plan_drops AS FROM all_drops ANTI JOIN (FROM all_trips WHERE is_dispatched) USING (trip_id);

-- One row per leg, with its seconds at the wheel.
CREATE TABLE timed_legs AS
SELECT *, arrive_at - depart_at - 3600 * wait_h - (
    SELECT coalesce(sum(ends_at - starts_at), 0)
    FROM plan_breaks AS b
    WHERE b.trip_id = all_legs.trip_id AND kind = 'road' AND starts_at >= depart_at AND starts_at < arrive_at
) AS driving_s
FROM all_legs;
CREATE VIEW plan_legs AS FROM timed_legs ANTI JOIN (FROM all_trips WHERE is_dispatched) USING (trip_id);

-- One row per trip, with its truck.
CREATE TABLE all_driven AS
SELECT
    all_trips.*,
    (SELECT sum(wait_h) FROM all_legs WHERE all_legs.trip_id = all_trips.trip_id) AS wait_h,
    truck_type,
    trucks.depot_id AS home_id,
    max_payload_t,
    risk_per_trip,
    co2_kg_per_km,
    idle_cost_per_h,
    coalesce(cost_per_km, (
        SELECT max(annual_cost / km_per_year)
        FROM unit_costs
        WHERE unit_costs.truck_type = trucks.truck_type
            AND (surface, terrain, climate, traffic) = ('asphalt', 'flat', 'mild', 'normal')
    )) AS cost_per_km
FROM all_trips LEFT JOIN trucks USING (truck_id) LEFT JOIN truck_types USING (truck_type);
CREATE VIEW driven AS FROM all_driven WHERE is_dispatched IS NOT TRUE;

CREATE TABLE holds AS
SELECT truck_type, coalesce(compartment, '1') AS compartment,
    coalesce(compartments.capacity_l, truck_types.capacity_l) AS capacity_l
FROM truck_types LEFT JOIN compartments USING (truck_type);

-- One row per tank and instant at which anything changes. A level is a straight line in between,
-- so what holds on both sides of these instants holds in every minute.
CREATE TABLE timeline AS
WITH rates AS (
    SELECT *, volume_l / (ends_at - starts_at) AS l_per_s FROM plan_demand
),

events AS (
    SELECT site_id, product_id, starts_at AS second, l_per_s AS change FROM rates
    UNION ALL BY NAME SELECT site_id, product_id, ends_at AS second, -l_per_s AS change FROM rates
    UNION ALL BY NAME
    SELECT site_id, product_id, arrive_at AS second, volume_l FROM all_drops
    WHERE arrive_at >= getvariable('start')
    UNION ALL BY NAME FROM plan_instants
    UNION ALL BY NAME
    SELECT site_id, product_id, unnest([getvariable('start'), getvariable('end')]) AS second
    FROM plan_tanks
),

instants AS (
    SELECT
        site_id,
        product_id,
        least(greatest(second, getvariable('start')), getvariable('end')) AS second,
        coalesce(sum(change), 0) AS change,
        coalesce(sum(volume_l), 0) AS arriving_l
    FROM events
    GROUP BY ALL
),

steps AS (
    SELECT
        *,
        coalesce(second - lag(second) OVER tank, 0) AS seconds,
        (sum(change) OVER tank - change) * seconds AS drawn_l
    FROM instants
    WINDOW tank AS (PARTITION BY site_id, product_id ORDER BY second)
),

balances AS (
    SELECT *, opening_l + sum(arriving_l - drawn_l) OVER tank - arriving_l AS balance_l
    FROM steps JOIN plan_tanks USING (site_id, product_id)
    WINDOW tank AS (PARTITION BY site_id, product_id ORDER BY second)
),

levels AS (
    SELECT
        *,
        greatest(-min(balance_l) OVER tank, 0) AS unsold_l,
        balance_l + unsold_l AS before_l,
        before_l + arriving_l AS after_l
    FROM balances
    WINDOW tank AS (PARTITION BY site_id, product_id ORDER BY second)
)

SELECT
    *,
    coalesce(lag(after_l) OVER (PARTITION BY site_id, product_id ORDER BY second), 0) AS last_l,
    if(drawn_l > last_l, last_l * last_l / drawn_l, last_l + before_l) / 2 * seconds / 86400
        AS litre_days
FROM levels;

-- One row per tank.
CREATE TABLE outcomes AS
SELECT
    site_id,
    product_id,
    sum(drawn_l) AS demand_l,
    max(unsold_l) AS unsold_l,
    sum(litre_days * holding_cost_per_l_day) AS holding_cost,
    greatest(
        0,
        max(safety_l - balance_l),
        max(end_l) + max(cover_days) * demand_l / getvariable('days')
            - arg_max(balance_l + arriving_l, second)
    ) AS short_l
FROM timeline
GROUP BY site_id, product_id;
