-- Grain: one row per order that the plan does not deliver in full.
SELECT order_id, site_id, product_id, volume_l, unserved_l, reason
FROM unserved_orders
ORDER BY order_id, product_id
