-- Grain: one row per loop whose baseline is not the cost of filling up when low on its roads.
-- Fuel is counted from the loop's start: `reach_l` is the road's burn at which the tank is empty.
WITH RECURSIVE road AS (
    SELECT *, sum(road_km * l_per_km) OVER (PARTITION BY loop_id ORDER BY position) AS road_l
    FROM replay
),
ends AS (
    SELECT
        loop_id, max(road_l) AS all_road_l, any_value(reserve_l) AS reserve_l,
        sum(aside_km) AS plan_aside_km
    FROM road GROUP BY ALL
),
pumps AS (
    SELECT
        loop_id, true_price, least_l, detour_km, reserve_l, tank_l, road_l,
        row_number() OVER (PARTITION BY loop_id ORDER BY position) AS pump,
        detour_km * l_per_km / 2 AS half_l,
        road_l + half_l + reserve_l AS to_arrive_l,
        road_l - half_l + tank_l AS filled_l
    FROM road JOIN true_prices USING (fuel_station_id)
    WHERE is_allowed AND true_price IS NOT NULL
),
-- Backwards: the least reach that may pass each pump.
needs AS (
    SELECT
        loop_id, count(pump) AS pump, all_road_l + coalesce(end_reserve_l, ends.reserve_l) AS to_pass_l
    FROM ends JOIN loops USING (loop_id) LEFT JOIN pumps USING (loop_id)
    GROUP BY ALL
    UNION ALL
    SELECT
        loop_id, pump - 1, if(filled_l >= to_pass_l - 1e-7, least(to_pass_l, to_arrive_l), to_pass_l)
    FROM needs JOIN pumps USING (loop_id, pump)
),
-- Forwards: the driver on the way to each pump, and at last to the end.
driver AS (
    SELECT
        loop_id, 1 AS pump, start_fuel_l AS reach_l, start_fuel_l * start_price_per_l AS paid,
        NULL::DOUBLE AS last_price
    FROM loops
    UNION ALL
    SELECT
        loop_id, pump + 1, if(fills, filled_l, reach_l),
        paid + if(fills, room_l * true_price + getvariable('cost_per_stop')
            + detour_km * getvariable('cost_per_extra_km'), 0),
        if(fills, true_price, last_price)
    FROM (
        SELECT
            *,
            tank_l - (reach_l - road_l - half_l) AS room_l,
            reach_l >= to_arrive_l - 1e-7 AND (
                reach_l < to_pass_l - 1e-7
                OR reach_l - road_l < tank_l * getvariable('low_fuel_share') - 1e-7
                AND room_l > 2 * half_l + 1e-7
                AND room_l >= least_l - 1e-7
            ) AS fills
        FROM driver JOIN pumps USING (loop_id, pump) JOIN needs USING (loop_id, pump)
    )
),
finished AS (FROM driver QUALIFY pump = max(pump) OVER (PARTITION BY loop_id))
SELECT loop_id, baseline_cost
FROM loop_costs JOIN finished USING (loop_id) JOIN ends USING (loop_id) JOIN loops USING (loop_id)
WHERE differs(
    baseline_cost + plan_aside_km * getvariable('cost_per_extra_km') + 1
    + (reach_l - all_road_l) * coalesce(
        if(getvariable('end_fuel_value') = 'last_station', last_price, NULL),
        end_price_per_l,
        start_price_per_l
    ),
    paid + toll_cost + extra_km_cost + 1
)
