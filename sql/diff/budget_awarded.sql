-- Procurement priced at the awarded bids.
SELECT 'total' AS subject, NULL AS item, 'procurement_as_awarded' AS figure, sum(cost) AS value
FROM budget_awarded
