-- Grain: one row per compartment that is shared though its truck has no flow meter.
SELECT trip_id, compartment
FROM plan_drops JOIN driven USING (trip_id) JOIN truck_types USING (truck_type)
WHERE NOT has_flow_meter
GROUP BY ALL
HAVING count(*) > 1
