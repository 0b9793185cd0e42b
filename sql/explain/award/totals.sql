-- Grain: one row: the lane's published cost, and the totals that the rules measure against.
WITH covered AS (FROM carrier_coverage WHERE plan = getvariable('plan')),

awarded AS (FROM carrier_awards WHERE plan = getvariable('plan'))

SELECT
    sum(covered_t) AS covered_t,
    sum(covered_t) FILTER (lane_id = getvariable('lane_id')) AS lane_t,
    sum(spot_cost) FILTER (lane_id = getvariable('lane_id')) + (
        SELECT coalesce(sum(freight_cost + loss_cost + fixed_cost - discount), 0)
        FROM awarded
        WHERE lane_id = getvariable('lane_id')
    ) AS lane_cost,
    (SELECT count(DISTINCT carrier_id) FROM awarded) AS carriers
FROM covered
