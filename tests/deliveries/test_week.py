"""The shared week of ten stations, and the audit catching each way to break its plan."""

import datetime

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from haulplan.catalog import STAGES
from haulplan.execution import compute_audited
from tests.deliveries.cases import at, rules, stage_input
from tests.helpers import CASES, copy_case, edit_raw, settings_with, tables_of

STAGE = STAGES["deliveries"]
RULES = rules(days=7)
MINUTE = datetime.timedelta(minutes=1)


def solved(workers=1, **changes):
    tables = tables_of(CASES / "deliveries-week")
    given = stage_input("deliveries", tables, workers, deliveries=RULES | changes)
    return given, compute_audited(STAGE, given)


@pytest.fixture(scope="module")
def week():
    given, result = solved()
    return {**{t.name: t.empty() for t in STAGE.writes}, **given.tables, **result.tables}, result


def test_the_week_drives_for_the_least_that_direct_trips_can(week):
    tables, result = week

    assert 1680.5 <= tables["trips"]["cost"].sum() <= 1700
    assert 0 <= result.solves[0].gap < 0.03
    assert f"the lower bound is {result.solves[0].bound:,.0f}, a gap of" in result.headlines[-1]


def test_results_do_not_depend_on_the_workers(week):
    _, result = solved(workers=3)

    for name, frame in result.tables.items():
        assert_frame_equal(frame, week[0][name])


def test_a_search_with_no_time_still_gives_a_plan_and_says_so():
    _, result = solved(time_limit_s=1e-6)

    assert result.tables["trips"].height
    assert all("cut short" in solve.part and solve.status == "feasible" for solve in result.solves)


def change(table, **columns):
    return lambda tables: {table: tables[table].with_columns(**columns)}


def shifted(table, column, minutes):
    return change(table, **{column: pl.col(column) + minutes * MINUTE})


def scaled(table, column, factor):
    return change(table, **{column: pl.col(column) * factor})


BREAKS = {
    "a drop that does not fit": ("overflow", scaled("tanks", "capacity_l", 0.6)),
    "drops one minute too late": ("safety_stock", shifted("drops", "arrive_at", 1)),
    "a missing drop": ("safety_stock", lambda t: {"drops": t["drops"][1:]}),
    "more than a depot has": ("depot_stock", scaled("depot_stock", "available_l", 0.3)),
    "mixed products": ("compartments", change("drops", compartment=pl.lit("1"))),
    "an overfilled compartment": ("compartments", change("products", fill_share=0.99)),
    "too heavy": ("loads", change("truck_types", max_payload_t=20.0)),
    "a closed station": (
        "windows",
        change("delivery_windows", closes=pl.time(6, 1), opens=pl.time(6)),
    ),
    "two trips at once": ("truck_time", shifted("trips", "return_at", 600)),
    "too many hours": ("truck_time", change("trucks", max_hours=5.0)),
    "hurried loading": ("trips", shifted("trips", "load_at", 1)),
    "another depot's truck": ("depots", change("trucks", depot_id=pl.lit("north"))),
    "hurried unloading": ("stops", shifted("drops", "leave_at", -1)),
    "speeding": ("legs", scaled("distances", "hours", 1.1)),
    "a wrong risk": ("legs", scaled("trip_legs", "risk", 0.9)),
    "a wrong trip cost": ("trips", scaled("trips", "cost", 0.99)),
    "a wrong holding cost": ("totals", scaled("tanks", "holding_cost_per_l_day", 1.01)),
    "a wrong idle cost": ("totals", change("truck_types", idle_cost_per_h=1.0)),
    "a wrong level": ("tank_levels", scaled("tank_levels", "level_l", 1.001)),
    "an unlisted shortage": ("shortages", scaled("tanks", "safety_l", 1.01)),
    "an ideal that is beaten": ("payoff", scaled("delivery_payoff", "cost", 1.1)),
    "a needless forecast": ("forecast", lambda t: {"tank_forecast": t["tank_demand"][:1, :5]}),
}


def broken_rules(tables, **changes):
    found = STAGE.audit(tables, settings_with(deliveries=RULES | changes))
    return {message.partition(":")[0] for message in found}


@pytest.mark.parametrize("name", BREAKS)
def test_audit_catches(week, name):
    rule, spoil = BREAKS[name]

    assert rule in broken_rules(week[0] | spoil(week[0]))


def test_audit_holds_a_plan_to_the_settings(week):
    broken = broken_rules(week[0], full_loads_only=True, end_cover_days=0.1, start=at(0))

    assert {"loads", "safety_stock"} <= broken


def test_command_line_exits_3_and_then_publishes_the_shortages(haulplan, tmp_path):
    workspace = copy_case("deliveries-week", tmp_path)
    edit_raw(workspace, "tanks", "s1,regular,60000,35644", "s1,regular,60000,6010")
    solve = ("solve", "deliveries", "-w", workspace, "--out", tmp_path / "out")
    solve += ("--set", "deliveries.days=2")

    refused = haulplan(*solve)
    allowed = haulplan(*solve, "--set", "deliveries.allow_shortages=true")

    assert refused.status == 3
    assert "s1, regular: falls below safety stock at 2027-03-01 00:03" in refused.err
    assert allowed.status == 0
    shortages = pl.read_parquet(tmp_path / "out" / "shortages.parquet")
    assert shortages.select("site_id", "binding_limit").rows() == [("s1", "travel_time")]
