-- Grain: one row per trip that sets off with less than its truck's minimum.
-- An order's fraction of a litre counts as a whole one.
SELECT trip_id, sum(volume_l) AS load_l
FROM plan_drops JOIN driven USING (trip_id) JOIN truck_types USING (truck_type)
GROUP BY ALL
HAVING sum(ceil(volume_l)) < max(min_load_l)
