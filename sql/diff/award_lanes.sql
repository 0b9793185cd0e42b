-- Who carries each lane, by plan.
SELECT
    plan || ' lane' AS subject,
    lane_id AS item,
    'carriers' AS figure,
    string_agg(DISTINCT carrier_id, ', ' ORDER BY carrier_id) AS value
FROM carrier_awards
GROUP BY plan, lane_id
