-- Grain: one row per line of a trip sheet, trip by trip in order of loading.
-- Runs from before tours have no trip_roads, order_id or is_dispatched.
CREATE TABLE IF NOT EXISTS trip_roads (trip_id VARCHAR, seq BIGINT, step BIGINT, road_id VARCHAR);

WITH unloads AS (FROM drops UNION ALL BY NAME SELECT NULL::VARCHAR AS order_id WHERE false),

planned AS (FROM trips UNION ALL BY NAME SELECT false AS is_dispatched WHERE false),

-- One compartment may serve several stops.
compartment_loads AS (
    SELECT trip_id, compartment, product_id, sum(volume_l) AS volume_l FROM unloads GROUP BY ALL
),

loads AS (
    SELECT
        trip_id,
        sum(volume_l) AS volume_l,
        string_agg(
            format('[{}] {} {:,}', compartment, product_id, round(volume_l)::BIGINT), ', '
            ORDER BY length(compartment), compartment
        ) AS contents
    FROM compartment_loads
    GROUP BY trip_id
),

route_roads AS (
    SELECT lane_id, route_id, arg_min(from_site, seq) AS origin, list(road_id ORDER BY seq) AS ids
    FROM route_legs SEMI JOIN trip_legs USING (lane_id, route_id)
    GROUP BY ALL
),

own_roads AS (
    SELECT trip_id, seq, list(road_id ORDER BY step) AS own_ids FROM trip_roads GROUP BY ALL
),

-- An empty truck may drive a lane backwards.
ways AS (
    SELECT
        trip_id,
        seq,
        array_to_string(coalesce(own_ids, if(from_site = origin, ids, list_reverse(ids))), ', ')
            AS road_ids,
        if(
            from_site = to_site,
            'no drive',
            format('{:,} km', round(length_km)::BIGINT) || coalesce(' by ' || road_ids, '')
        ) AS way,
        seq = max(seq) OVER (PARTITION BY trip_id) AS is_home
    FROM trip_legs
    LEFT JOIN route_roads USING (lane_id, route_id)
    LEFT JOIN own_roads USING (trip_id, seq)
),

stops AS (
    SELECT
        trip_id,
        seq,
        site_id,
        product_id,
        order_id,
        min(arrive_at) AS arrive_at,
        max(leave_at) AS leave_at,
        sum(volume_l) AS volume_l,
        string_agg(
            format('[{}] {:,}', compartment, round(volume_l)::BIGINT), ', '
            ORDER BY length(compartment), compartment
        ) AS contents
    FROM unloads
    GROUP BY ALL
),

steps (trip_id, seq, "at", action, site_id, product_id, volume_l, detail) AS (
    SELECT
        trip_id, 0, load_at, if(volume_l IS NULL, 'Start empty trip ', 'Load trip ') || trip_id,
        depot_id, NULL, volume_l,
        concat_ws(
            '; ',
            if(is_dispatched, 'already dispatched', NULL),
            contents,
            'leave ' || strftime(depart_at, '%H:%M')
        )
    FROM planned LEFT JOIN loads USING (trip_id)
    UNION ALL
    SELECT
        trip_id, seq, arrive_at, 'Stop ' || seq, site_id, product_id, volume_l,
        concat_ws(
            '; ',
            'order ' || order_id,
            contents,
            if(row_number() OVER (PARTITION BY trip_id, seq ORDER BY product_id, order_id) = 1,
                concat_ws('; ', way, 'leave ' || strftime(leave_at, '%H:%M')), NULL)
        )
    FROM stops LEFT JOIN ways USING (trip_id, seq)
    UNION ALL
    SELECT
        trip_id, seq + 1, return_at, if(end_depot_id = depot_id, 'Back at depot', 'End at depot'),
        end_depot_id, NULL, NULL, way
    FROM trips LEFT JOIN (FROM ways WHERE is_home) USING (trip_id)
)

SELECT truck_id AS sheet, steps.* EXCLUDE (seq)
FROM steps JOIN trips USING (trip_id)
ORDER BY load_at, trip_id, seq, product_id, detail
