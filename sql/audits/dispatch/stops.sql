-- Grain: one row per drop that has no tank or order, or does not lie between two legs of its trip.
SELECT drops.trip_id, drops.seq, site_id, product_id
FROM plan_drops AS drops
LEFT JOIN plan_tanks USING (site_id, product_id)
LEFT JOIN sites USING (site_id)
LEFT JOIN plan_legs AS inward ON (inward.trip_id, inward.seq) = (drops.trip_id, drops.seq)
LEFT JOIN plan_legs AS onward ON (onward.trip_id, onward.seq) = (drops.trip_id, drops.seq + 1)
WHERE (capacity_l IS NULL) = (order_id IS NULL)
    OR drops.seq > getvariable('max_stops')
    OR (inward.to_site, inward.arrive_at, onward.from_site, onward.depart_at)
        IS DISTINCT FROM (site_id, drops.arrive_at, site_id, leave_at)
    OR mistimed(leave_at - drops.arrive_at, coalesce(handling_h, 0))
