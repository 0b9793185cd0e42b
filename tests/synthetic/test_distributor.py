"""`init --size`: a distributor that every stage accepts, at any size and on any day."""

import polars as pl
import pytest

from haulplan.catalog import STAGES
from haulplan.selection import Goal, select_stages
from haulplan.synthetic import synthetic_tables
from tests.helpers import solve_tables, sql_faults_and_warnings


def as_text(stations):
    return {name: rows.cast(pl.String) for name, rows in synthetic_tables(stations).items()}


@pytest.mark.parametrize("stations", [1, 2, 25, 400])
def test_every_stage_has_its_tables_and_the_seed_decides_them(stations):
    tables = synthetic_tables(stations)

    selection = select_stages(Goal.everything(), list(tables))

    assert ({stage.name for stage in selection.stages}, selection.faults) == (set(STAGES), [])
    assert tables["sales_history"]["site_id"].n_unique() == stations
    assert all(rows.equals(tables[name]) for name, rows in synthetic_tables(stations).items())
    assert not synthetic_tables(stations, seed=1)["tanks"].equals(tables["tanks"])


@pytest.mark.parametrize("stations", [1, 60])
def test_the_checks_find_nothing_to_say(stations):
    assert sql_faults_and_warnings("siting", as_text(stations)) == ([], [])


def test_depots_trucks_and_tender_grow_with_the_stations():
    small, large = synthetic_tables(100), synthetic_tables(1000)

    for name in ("depot_stock", "trucks", "carrier_bids", "loops"):
        assert 6 < large[name].height / small[name].height < 12


def test_demand_is_met_in_a_far_week_that_loses_an_hour():
    results = solve_tables(
        "deliveries",
        as_text(8),
        planning_date="2031-03-28",
        time_zone="Europe/Madrid",
        deliveries={"weights": {"cost": 1}},
    )

    assert results["drops"]["site_id"].n_unique() == 8
    assert results["shortages"].is_empty()
