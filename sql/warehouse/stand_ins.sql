-- Grain: no rows. Stands in for each optional table that a run lacks, so that explain and export
-- need only one query for every workspace. Only the columns that they read are here.
CREATE TABLE IF NOT EXISTS sites (site_id TEXT, region TEXT, handling_h DOUBLE);
CREATE TABLE IF NOT EXISTS roads (
    road_id TEXT, from_site TEXT, length_km DOUBLE, toll DOUBLE,
    surface TEXT, terrain TEXT, traffic TEXT, region TEXT
);
CREATE TABLE IF NOT EXISTS temperatures (region TEXT, month BIGINT, mean_temp_c DOUBLE);
CREATE TABLE IF NOT EXISTS rate_adjustments (
    adjustment TEXT, lane_id TEXT, region TEXT, truck_type TEXT, product_id TEXT, month BIGINT,
    factor DOUBLE, source_line BIGINT
);
CREATE TABLE IF NOT EXISTS tariff_rates (
    lane_id TEXT, route_id TEXT, truck_type TEXT, product_id TEXT, month BIGINT, basis TEXT,
    tariff_trip_cost DOUBLE
);

CREATE TABLE IF NOT EXISTS growth (region TEXT, product_id TEXT, growth_share DOUBLE);
CREATE TABLE IF NOT EXISTS retail_costs (site_id TEXT, product_id TEXT, month BIGINT, cost DOUBLE);
CREATE TABLE IF NOT EXISTS siting_sites (
    site_id TEXT, region TEXT, is_opened BOOLEAN, yearly_cost DOUBLE
);
CREATE TABLE IF NOT EXISTS siting_campaigns (campaign_id TEXT, count BIGINT, yearly_cost DOUBLE);
CREATE TABLE IF NOT EXISTS campaigns (campaign_id TEXT, region TEXT, to_product TEXT);
CREATE TABLE IF NOT EXISTS budget_range (
    line TEXT, p05 DOUBLE, p95 DOUBLE, confidence DOUBLE, contingency DOUBLE
);
CREATE TABLE IF NOT EXISTS budget_awarded (
    lane_id TEXT, product_id TEXT, region TEXT, basis TEXT, cost DOUBLE
);

CREATE TABLE IF NOT EXISTS carrier_bids (
    carrier_id TEXT, lane_id TEXT, truck_type TEXT, price_per_trip DOUBLE, is_incumbent BOOLEAN
);
CREATE TABLE IF NOT EXISTS carriers (
    carrier_id TEXT, fixed_cost DOUBLE, min_share DOUBLE, max_share DOUBLE,
    committed_t DOUBLE, min_award_t DOUBLE
);
CREATE TABLE IF NOT EXISTS carrier_lane_rules (
    lane_id TEXT, carrier_id TEXT, min_share DOUBLE, max_share DOUBLE,
    min_carriers BIGINT, max_carriers BIGINT
);
CREATE TABLE IF NOT EXISTS carrier_discounts (
    carrier_id TEXT, from_t DOUBLE, discount_share DOUBLE
);
CREATE TABLE IF NOT EXISTS product_losses (
    lane_id TEXT, product_id TEXT, truck_type TEXT, loss_share DOUBLE,
    loss_1_share DOUBLE, loss_2_share DOUBLE, loss_3_share DOUBLE, loss_4_share DOUBLE
);

CREATE TABLE IF NOT EXISTS driver_breaks (
    truck_id TEXT, trip_id TEXT, kind TEXT, starts_at TIMESTAMPTZ, ends_at TIMESTAMPTZ
);
