-- Litres ordered and not delivered, in all and by order.
SELECT 'total' AS subject, NULL AS item, 'unserved_l' AS figure, coalesce(sum(unserved_l), 0) AS value
FROM unserved_orders
UNION ALL
SELECT 'order', order_id, 'unserved_l', unserved_l FROM unserved_orders
