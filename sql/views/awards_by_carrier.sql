-- Grain: one row per plan and carrier with an award.
-- Reads: carrier_awards, carrier_coverage
-- lanes: Lanes on which it has trips
-- tonnes_share: Its share of all tonnes covered, spot included [share]
-- fixed_cost: Paid because the carrier is used [money]
-- cost: freight_cost + loss_cost + fixed_cost − discount [money]
WITH covered AS (SELECT plan, sum(covered_t) AS covered_t FROM carrier_coverage GROUP BY plan)

SELECT
    plan,
    carrier_id,
    count(DISTINCT lane_id) AS lanes,
    sum(trips)::BIGINT AS trips,
    sum(quantity_t) AS quantity_t,
    sum(quantity_t) / covered_t AS tonnes_share,
    sum(freight_cost) AS freight_cost,
    sum(loss_cost) AS loss_cost,
    sum(fixed_cost) AS fixed_cost,
    sum(discount) AS discount,
    sum(freight_cost + loss_cost + fixed_cost - discount) AS cost
FROM carrier_awards JOIN covered USING (plan)
GROUP BY plan, carrier_id, covered_t
ORDER BY plan, sum(quantity_t) DESC, carrier_id
