-- Grain: one row per lane, truck type and basis: how far the calculated rates lie above it.
-- Reads: tariff_rates
-- trip_cost: Mean calculated cost of a trip, over products and months [money]
-- tariff_trip_cost: Mean that the basis pays for the same trips [money]
SELECT
    lane_id,
    truck_type,
    basis,
    avg(trip_cost) AS trip_cost,
    avg(tariff_trip_cost) AS tariff_trip_cost,
    avg(trip_cost) / nullif(avg(tariff_trip_cost), 0) - 1 AS difference_share
FROM tariff_rates
GROUP BY lane_id, truck_type, basis
ORDER BY lane_id, truck_type, basis
