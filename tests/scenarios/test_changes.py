"""A scenario's changes to the tables, as intake hands them on."""

import datetime

import polars as pl
import pytest

from haulplan.errors import InputError
from haulplan.execution import read_table
from haulplan.intake.pipeline import ingest, validate_tables
from haulplan.scenarios.account import is_account
from haulplan.scenarios.change import Change
from haulplan.scenarios.editing import TableEditor
from haulplan.selection import Goal
from haulplan.settings_file import load_settings
from haulplan.workspace import Workspace
from tests.helpers import ROOT, copy_case, typed, write_raw

TABLES = {
    "sites": {
        "site_id": ["7", "b", "x' OR 1=1 --"],
        "kind": ["depot", "station", "station"],
        "region": ["north", "north", None],
        "handling_h": [1, 2, 4],
    },
    "lanes": {"lane_id": ["7-b", "b-7"], "origin": ["7", "b"], "destination": ["b", "b"]},
    "shipments": {"lane_id": ["7-b", "b-7"], "volume_l": [10, 20]},
    "growth": {"region": ["north", None], "growth_share": [0.1, 0.2]},
    "fuel_stations": {"fuel_station_id": ["f"], "site_id": ["7"]},
    "carrier_fleets": {"carrier_id": ["A", "B", "C"], "max_trips": [5, 14, 100]},
    "carriers": {"carrier_id": ["A"]},
    "tank_demand": {"starts_at": ["2027-02-28T23:00:00Z", "2027-03-01T00:00:00Z"]},
    "delivery_windows": {"opens": ["06:00", "22:00"]},
}


def edited(*changes):
    editor = TableEditor(lambda name: typed(name, TABLES[name]), TABLES, "Europe/Madrid")
    accounts = [editor.apply(Change(**change), "here") for change in changes]
    return editor.changed, accounts


@pytest.mark.parametrize(
    ("where", "hours"),
    [
        ({}, [1.5, 3, 6]),
        ({"site_id": 7}, [1.5, 2, 4]),
        ({"site_id": ["7", "b"], "kind": "station"}, [1, 3, 4]),
        ({"region": ""}, [1, 2, 6]),
        ({"handling_h": 2}, [1, 3, 4]),
        ({"site_id": "x' OR 1=1 --"}, [1, 2, 6]),
    ],
)
def test_only_the_chosen_rows_are_scaled(where, hours):
    changed, _ = edited({"table": "sites", "where": where, "scale": {"handling_h": 1.5}})

    assert changed["sites"]["handling_h"].to_list() == hours


def test_changes_follow_each_other_and_an_emptied_cell_takes_its_default():
    changed, _ = edited(
        {"table": "sites", "where": {"site_id": "b"}, "set": {"region": "", "handling_h": ""}},
        {"table": "sites", "where": {"region": ""}, "set": {"kind": "port"}},
    )

    assert changed["sites"].select("kind", "handling_h").rows() == [
        ("depot", 1),
        ("port", 0),
        ("port", 4),
    ]


def test_whole_numbers_stay_whole():
    changed, _ = edited({"table": "carrier_fleets", "scale": {"max_trips": 1.1}})

    assert changed["carrier_fleets"]["max_trips"].to_list() == [6, 15, 110]


def test_times_are_on_the_workspaces_clock():
    midnight = datetime.datetime(2027, 3, 1)
    changed, _ = edited(
        {"table": "tank_demand", "where": {"starts_at": midnight}, "set": {"volume_l": 5}},
        {"table": "delivery_windows", "where": {"opens": "22:00"}, "remove": True},
    )

    assert changed["tank_demand"]["volume_l"].to_list() == [5, None]
    assert changed["delivery_windows"]["opens"].to_list() == [datetime.time(6)]


def test_removal_takes_the_rows_that_belong_to_it_and_no_others():
    changed, accounts = edited({"table": "sites", "where": {"site_id": "7"}, "remove": True})

    # The region still has a site, and a fuel station can do without one.
    assert set(changed) == {"sites", "lanes", "shipments"}
    assert changed["shipments"]["volume_l"].to_list() == [20]
    assert accounts == ["1 row of sites: removed, with 1 of lanes, 1 of shipments"]


def test_removing_only_a_carriers_terms_says_that_it_stays():
    _, accounts = edited({"table": "carriers", "where": {"carrier_id": "A"}, "remove": True})

    assert "remove it from carrier_fleets" in accounts[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"where": {"region": ["north", "nort"]}}, "found 'nort'.*did you mean north"),
        ({"where": {"site_id": "7", "kind": "station"}}, "one row of sites has together"),
        ({"scale": {"latitude": 2}}, "numbers to scale"),
        ({"table": "roads"}, "a table that the workspace has"),
    ],
)
def test_a_change_that_would_do_nothing_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        edited({"table": "sites", "scale": {"handling_h": 2}} | change)


def settings_of(folder, change):
    (folder / "haulplan.toml").write_text(f"[[scenarios.what-if.changes]]\n{change}\n")
    return load_settings(Workspace.at(folder), "what-if")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ('table = "road"\nremove = true', "did you mean roads"),
        ("remove = true", "table: expected this key"),
        ('table = "roads"', "either scale or set"),
        ('table = "roads"\nremove = true\nset.toll = 1', "either scale or set"),
        ('table = "roads"\nremove = true\nwere.toll = 1', "did you mean where"),
        ('table = "roads"\nscale.tol = 2', "did you mean toll"),
        ('table = "roads"\nscale.toll = "15%"', "scale.toll: found '15%'"),
        ('table = "roads"\nscale.toll = -0.1', "greater than or equal to 0"),
        ('table = "roads"\nscale.region = 2', "a column of numbers"),
        ('table = "roads"\nscale.toll = 2\nset.toll = 1', "only one of scale and set"),
        ('table = "roads"\nset.toll = true', "a number"),
        ('table = "roads"\nset.toll = nan', "a number"),
        ('table = "roads"\nset.one_way = "no"', "true or false"),
        ('table = "roads"\nset.terrain = "hily"', "did you mean hilly"),
        ('table = "roads"\nset.source_line = 1', "a column of roads"),
        ('table = "roads"\nremove = true\nwhere.road_id = []', "text in quotes"),
        ('table = "shipments"\nset.shipped_on = 20270301', "a date such as"),
        ('table = "shipments"\nset.month = 1.5', "a whole number"),
    ],
)
def test_a_slip_names_the_scenario_and_the_cause(tmp_path, change, message):
    with pytest.raises(InputError, match=f"scenario what-if, change 1.*{message}"):
        settings_of(tmp_path, change)


def ingested(workspace, change, goal):
    folder = workspace / "typed"
    folder.mkdir()
    settings = settings_of(workspace, change)
    return ingest(Workspace.at(workspace), goal, folder, settings), folder, settings


def test_a_carrier_goes_with_its_bids_and_the_account_adds_up(tmp_path):
    workspace = copy_case("carriers-produce", tmp_path)
    change = 'table = "carrier_fleets"\nwhere.carrier_id = "A"\nremove = true'

    intake, folder, _ = ingested(workspace, change, Goal.everything())

    assert set(read_table(folder, "carrier_bids")["carrier_id"]) == {"B", "C"}
    (bids,) = intake.inputs["carrier_bids"]
    assert bids.rows_left_out == {"removed by the scenario": 4}
    assert bids.rows_kept == bids.rows_read - 4
    assert is_account(intake.notices[0])


def test_an_emptied_table_counts_as_absent(tmp_path):
    workspace = copy_case("carriers-produce", tmp_path)

    intake, folder, _ = ingested(
        workspace, 'table = "carrier_bids"\nremove = true', Goal.everything()
    )

    assert not (folder / "carrier_bids.parquet").exists()
    with pytest.raises(InputError, match=r"carrier_bids.*stage needs it.*scenario what-if"):
        intake.raise_faults()


def test_a_change_to_another_stages_table_is_passed_over(case):
    change = 'table = "shipments"\nscale.volume_l = 2'

    intake, _, _ = ingested(case, change, Goal.stage("routes"))

    assert intake.faults == []
    assert "changes none of the tables" in intake.notices[0]
    assert not is_account(intake.notices[0])


def test_changed_tables_are_validated(tmp_path):
    write_raw(tmp_path, lanes="lane_id,origin,destination,length_km\nab,a,b,10\n")
    change = 'table = "lanes"\nset.length_km = -1'
    intake, folder, settings = ingested(tmp_path, change, Goal.stage("routes"))

    with pytest.raises(InputError, match=r"line 2, length_km: found '-1'.*scenario what-if"):
        validate_tables(intake, folder, settings).raise_faults()


@pytest.mark.parametrize("scenario", ["dear-diesel", "road-closed", "carrier-gone"])
def test_the_examples_scenarios_match_its_rows(scenario):
    for change in load_settings(Workspace.at(ROOT), scenario).changes:
        rows = typed(change.table, pl.read_csv(ROOT / "data" / "raw" / f"{change.table}.csv"))
        editor = TableEditor({change.table: rows}.get, [change.table], "UTC")

        editor.apply(change, scenario)

        assert not editor.changed[change.table].equals(rows)
