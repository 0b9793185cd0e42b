from datetime import UTC, datetime, timedelta

import pytest

from haulplan.report import blocks
from haulplan.report.sections import trip_sheets
from tests.report.runs import START, block, chart_ids, headline, report_of, rows_of, tour, views_of


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    return report_of(tmp_path_factory.mktemp("tour"), tour())


def test_trip_sheet_of_a_tour_in_local_time(page):
    assert [" | ".join(row) for row in rows_of(page, "trip-sheets")] == [
        "Mon 4 Jan 06:00 | Load trip T1 | west |  | 9,000 | [1] diesel 9,000; leave 06:30",
        "Mon 4 Jan 07:00 | Stop 1 | a | diesel | 4,000 | order o1; [1] 4,000; 20 km; leave 07:20",
        "Mon 4 Jan 07:20 | Break | on the road |  |  | until Mon 08:05",
        "Mon 4 Jan 09:00 | Stop 2 | b | diesel | 5,000 | order o2; [1] 5,000; 30 km by r9, r8; "
        "leave 09:20",
        "Mon 4 Jan 10:15 | End at depot | east |  |  | 40 km by r2, r1",
    ]


def test_gantt_chart_of_a_tour(page):
    (view,) = views_of(page, "gantt")

    spans = {
        trace["name"]: [
            (start[-5:], ms / 60_000) for start, ms in zip(trace["base"], trace["x"], strict=True)
        ]
        for trace in view["traces"]
    }
    assert spans == {
        "Loading": [("06:00", 30)],
        "Driving loaded": [("06:30", 30), ("08:05", 40)],
        "Waiting": [("08:45", 15)],
        "At a stop": [("07:00", 20), ("09:00", 20)],
        "Break": [("07:20", 45)],
        "Driving empty": [("09:20", 55)],
    }
    assert view["layout"]["yaxis"]["ticktext"] == ["idle", "k1"]
    assert {row for trace in view["traces"] for row in trace["y"]} == {1}


def test_an_empty_drive_loads_nothing_and_staying_put_is_no_drive(tmp_path):
    tables = tour()
    legs = tables["trip_legs"] | {"from_site": ["west", "a", "a"], "to_site": ["a", "a", "east"]}
    trips, earlier = tables["trips"], START - timedelta(hours=1)
    trips |= {"trip_id": ["T1", "T0"], "depot_id": ["west", "east"]}
    trips |= {"end_depot_id": ["east", "west"], "return_at": [*trips["return_at"], START]}
    trips |= {name: [*trips[name], earlier] for name in ("load_at", "depart_at")}

    page = report_of(tmp_path, tables | {"trip_legs": legs})

    lines = rows_of(page, "trip-sheets")
    assert [line[1] for line in lines[:3]] == [
        "Start empty trip T0",
        "End at depot",
        "Load trip T1",
    ]
    assert "; no drive; " in lines[5][-1]
    bars = {trace["name"]: len(trace["x"]) for trace in views_of(page, "gantt")[0]["traces"]}
    assert (bars["Loading"], bars["Driving loaded"], bars["Waiting"]) == (1, 1, 1)


def test_orders_without_tanks(page):
    assert headline(page) == "Deliver 9,000 l in 1 trip on 4 Jan, for 90.00 EUR"
    assert "The plan leaves 1 order short by 1,500 l" in page.split("</header>")[0]
    assert rows_of(page, "unserved-orders") == [
        ["o3", "c", "diesel", "2,000", "1,500", "travel time"]
    ]
    assert chart_ids(page) == ["gantt"]


def test_the_hour_that_comes_twice_is_told_apart(tmp_path):
    page = report_of(tmp_path, tour(datetime(2026, 10, 25, 0, 30, tzinfo=UTC)))

    times = [row[0].removeprefix("Sun 25 Oct ") for row in rows_of(page, "trip-sheets")]
    assert times == ["02:30 CEST", "02:30 CET", "02:50 CET", "04:30", "05:45"]


def test_tank_levels_jump_at_a_drop_and_short_stations_come_first(tmp_path):
    tank = {"site_id": ["full", "low"], "product_id": "diesel"}
    hours = [START + timedelta(hours=hour) for hour in (0, 1, 2)]
    tables = tour() | {
        "tanks": tank | {"capacity_l": 9000.0, "safety_l": 500.0},
        "tank_levels": {"site_id": ["full"] * 3 + ["low"] * 3, "product_id": "diesel"}
        | {"at": hours * 2, "level_l": [900.0, 4800, 4700, 600, 300, 0]}
        | {"delivered_l": [0.0, 4000, 0, 0, 0, 0]},
        "shortages": {"site_id": ["low"], "product_id": "diesel", "short_l": 500.0}
        | {"short_at": hours[0], "dry_at": hours[2], "binding_limit": "truck_hours"},
    }

    page = report_of(tmp_path, tables)

    low, full = views_of(page, "tank-levels")
    level, safety, capacity = full["traces"]
    assert (low["label"], full["label"]) == ("low (short)", "full")
    assert [at[-5:] for at in level["x"]] == ["06:00", "07:00", "07:00", "08:00"]
    assert (level["y"], safety["y"][0], capacity["y"][0]) == ([900, 800, 4800, 4700], 500, 9000)
    assert "The plan leaves 1 tank short by 500 l in all, 1 of them dry." in page


def test_fuel_along_a_loop(tmp_path):
    loop = {"loop_id": ["ring"], "truck_type": "t"}
    way = {"loop_id": "ring", "section": 1, "option_id": "a"}
    tables = {
        "truck_types": {"truck_type": ["t"], "tank_l": 400.0, "reserve_l": 50.0},
        "loops": loop | {"start_fuel_l": 100.0},
        "loop_costs": loop | {"length_km": 500.0, "stops": 1, "total_cost": 150.0},
        "loop_sections": way | {"length_km": [500.0], "end_fuel_l": 50.2},
        "fuel_stops": way
        | {"seq": [1], "fuel_station_id": "f", "at_km": 100.0, "pump_price_per_l": 1.5}
        | {"arrival_fuel_l": 70.0, "bought_l": 100.2},
    }

    page = report_of(tmp_path, tables)

    fuel = views_of(page, "loop-fuel")[0]["traces"][0]
    assert (fuel["x"], fuel["y"]) == ([0, 100, 100, 500], [100, 70, 170.2, 50.2])
    assert rows_of(page, "fuel-sheets")[1] == [
        "100",
        "Buy fuel",
        "f",
        "70",
        "101",
        "sign price 1.5",
    ]


def test_whatever_is_left_out_is_counted(tmp_path, monkeypatch):
    monkeypatch.setattr(trip_sheets, "_MOST_BYTES", 100)
    notices = {"stage": "intake", "message": ["odd"] * (blocks.MOST_TABLE_ROWS + 5)}

    page = report_of(tmp_path, tour() | {"notices": notices})

    assert len(rows_of(page, "warnings")) == blocks.MOST_TABLE_ROWS
    assert "the other 5 are left out" in block(page, "warnings")
    assert "Only the earliest 0 of 1 trips are shown" in block(page, "trip-sheets")
