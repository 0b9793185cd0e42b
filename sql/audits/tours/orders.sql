-- Grain: one row per drop that is not what, where or when its order says.
SELECT trip_id, seq, order_id
FROM plan_drops AS drops JOIN plan_trips USING (trip_id) LEFT JOIN orders USING (order_id)
WHERE order_id IS NOT NULL AND (
    (drops.site_id, drops.product_id) IS DISTINCT FROM (orders.site_id, orders.product_id)
    OR arrive_at < earliest_at
    OR arrive_at > latest_at
    OR load_at < ready_at
)
