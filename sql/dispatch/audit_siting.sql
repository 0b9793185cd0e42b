-- What the audit of siting takes as one design's plan, tanks and demand. Times are seconds.
CREATE VIEW all_trips AS
SELECT *, false AS is_dispatched FROM siting_trips WHERE design = getvariable('design');
CREATE VIEW all_legs AS SELECT *, 0 AS wait_h FROM siting_trip_legs WHERE design = getvariable('design');
CREATE VIEW all_drops AS
SELECT *, NULL::VARCHAR AS order_id FROM siting_drops WHERE design = getvariable('design');
CREATE VIEW plan_demand AS FROM siting_tank_demand WHERE design = getvariable('design');
CREATE VIEW plan_instants AS SELECT site_id, product_id, starts_at AS second FROM plan_demand;

-- Its trips are direct, so it has nothing of what tours add.
CREATE TABLE plan_roads (trip_id VARCHAR, seq BIGINT, road_id VARCHAR);
CREATE TABLE plan_breaks (trip_id VARCHAR, kind VARCHAR, starts_at DOUBLE, ends_at DOUBLE);
CREATE TABLE plan_road_scores (road_id VARCHAR, shift VARCHAR, hours DOUBLE, risk DOUBLE, emission_km DOUBLE);
CREATE TABLE plan_orders (product_id VARCHAR, volume_l DOUBLE, is_due BOOLEAN);
CREATE TABLE depot_holding (cost DOUBLE);

-- One row per opening or campaign that the design pays for, priced from the input.
CREATE TABLE bought AS
FROM (
    SELECT 'openings' AS line, site_id, sites.region, NULL AS product_id,
        sites.opening_cost / getvariable('life_years') AS yearly_cost
    FROM siting_sites JOIN sites USING (site_id)
    WHERE is_opened
    UNION ALL
    SELECT 'campaigns', NULL, region, to_product, count * campaigns.yearly_cost
    FROM siting_campaigns JOIN campaigns USING (campaign_id)
    WHERE count > 0
)
WHERE getvariable('design') = 'after';

CREATE VIEW plan_summary AS
SELECT
    *,
    (SELECT coalesce(sum(yearly_cost), 0) FROM bought) * getvariable('days') / 365 AS other_cost,
    true AS may_be_short
FROM siting_summary
WHERE design = getvariable('design');

CREATE VIEW plan_tanks AS
SELECT * REPLACE ((safety_l + capacity_l) / 2 AS opening_l), (safety_l + capacity_l) / 2 AS end_l,
    0 AS cover_days
FROM tanks
WHERE site_id NOT IN (
    SELECT site_id FROM sites ANTI JOIN bought USING (site_id) WHERE opening_cost IS NOT NULL
);
