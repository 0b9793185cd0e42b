-- Tonnes by plan and carrier.
SELECT plan || ' carrier' AS subject, carrier_id AS item, 'quantity_t' AS figure, sum(quantity_t) AS value
FROM carrier_awards
GROUP BY plan, carrier_id
