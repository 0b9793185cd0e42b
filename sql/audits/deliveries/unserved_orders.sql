-- Grain: one row per order whose drops and listed shortfall do not add up to its volume.
-- Only one whose window leaves the plan may be put off. A dispatched trip may bring more, if the
-- order was cut afterwards.
WITH served AS (
    SELECT order_id, sum(volume_l) AS served_l, bool_and(is_dispatched) AS is_fixed
    FROM drops JOIN trips USING (trip_id)
    GROUP BY ALL
)

SELECT order_id, served_l, unserved_l
FROM orders LEFT JOIN served USING (order_id) FULL JOIN unserved_orders USING (order_id)
WHERE off_by(
    if(is_fixed, least(served_l, orders.volume_l), coalesce(served_l, 0)) + coalesce(unserved_l, 0),
    orders.volume_l,
    0.002
)
UNION ALL
SELECT 'the summary', NULL, unserved_l
FROM delivery_summary
WHERE off_by(unserved_l, (
    SELECT coalesce(sum(listed.unserved_l), 0)
    FROM unserved_orders AS listed
    WHERE reason != 'outside_horizon'
), 0.002)
UNION ALL
SELECT order_id, NULL, unserved_l
FROM unserved_orders JOIN plan_orders USING (order_id)
WHERE if(
    reason = 'outside_horizon',
    is_due AND coalesce(greatest(latest_at, ready_at) <= getvariable('end'), true),
    NOT is_due
)
