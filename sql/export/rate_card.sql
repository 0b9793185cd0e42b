-- Grain: one row per lane, truck type and product, with the quoted rate of each month.
SELECT
    lane_id, origin, destination, truck_type, product_id, length_km, load_l, load_t,
    avg(trip_cost) AS mean_trip_cost,
    quoted_per,
    any_value(final_rate) FILTER (month = 1) AS rate_jan,
    any_value(final_rate) FILTER (month = 2) AS rate_feb,
    any_value(final_rate) FILTER (month = 3) AS rate_mar,
    any_value(final_rate) FILTER (month = 4) AS rate_apr,
    any_value(final_rate) FILTER (month = 5) AS rate_may,
    any_value(final_rate) FILTER (month = 6) AS rate_jun,
    any_value(final_rate) FILTER (month = 7) AS rate_jul,
    any_value(final_rate) FILTER (month = 8) AS rate_aug,
    any_value(final_rate) FILTER (month = 9) AS rate_sep,
    any_value(final_rate) FILTER (month = 10) AS rate_oct,
    any_value(final_rate) FILTER (month = 11) AS rate_nov,
    any_value(final_rate) FILTER (month = 12) AS rate_dec
FROM rate_card
GROUP BY ALL
ORDER BY lane_id, truck_type, product_id
