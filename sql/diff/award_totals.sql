-- Each plan's cost, the part of it left to the spot market, and its number of carriers.
SELECT 'total' AS subject, plan AS item, figure, value
FROM (SELECT plan, cost, spot_cost, carriers::DOUBLE AS carriers FROM carrier_summary)
UNPIVOT (value FOR figure IN (cost, spot_cost, carriers))
