-- Grain: one row per month and product of each lane and truck type, retail depot, opening and
-- campaign in the part of the budget to explain.
WITH procurement AS (
    SELECT
        'procurement' AS line, lane_id AS name, region, product_id, month, truck_type, route_id,
        volume_l, cost, last_year_cost, unpriced_volume_l,
        last_year_cost * growth_share AS growth_cost,
        unpriced_volume_l * (1 + growth_share) * rate_per_l AS unpriced_cost
    FROM budget_lanes
),

retail AS (
    SELECT
        'retail' AS line, site_id AS name, region, product_id, month,
        cost * greatest(1 + growth_share + getvariable('inflation_share'), 0) AS cost,
        retail_costs.cost AS last_year_cost,
        retail_costs.cost * growth_share AS growth_cost
    FROM retail_costs JOIN site_growth USING (site_id, product_id)
),

siting AS (
    SELECT 'openings' AS line, site_id AS name, region, NULL AS product_id, yearly_cost
    FROM siting_sites
    WHERE is_opened
    UNION ALL
    SELECT 'campaigns', campaign_id, region, to_product, siting_campaigns.yearly_cost
    FROM siting_campaigns JOIN campaigns USING (campaign_id)
    WHERE count > 0
),

parts AS (
    FROM procurement
    UNION ALL BY NAME
    FROM retail
    UNION ALL BY NAME
    SELECT * EXCLUDE (yearly_cost), yearly_cost / 12 AS cost
    FROM siting, range(1, 13) AS months (month)
)

FROM parts
WHERE is_wanted(line, region, product_id, month)
    AND (getvariable('lane_id') IS NULL OR name = getvariable('lane_id'))
