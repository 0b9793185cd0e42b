-- The budget in total, and by line, region and product.
SELECT 'total' AS subject, NULL AS item, 'cost' AS figure, sum(cost) AS value FROM budget
UNION ALL
SELECT 'line', line, 'cost', sum(cost) FROM budget GROUP BY line
UNION ALL
SELECT 'region', region, 'cost', sum(cost) FROM budget GROUP BY region
UNION ALL
SELECT 'product', product_id, 'cost', sum(cost) FROM budget GROUP BY product_id
