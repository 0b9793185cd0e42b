"""The example's reports: whole, stage by stage, and repeated to 2,000 stations."""

import pytest

from benchmarks.run_copies import read_tables, repeated
from haulplan.catalog import STAGES
from tests.report.runs import chart_ids, headline, own_report, rendered, views_of


def tables_of_stages(run, *stages):
    """What a workspace with only these stages would have stored."""
    names = {table.name for stage in stages for table in STAGES[stage].writes}
    names |= {read.table for stage in stages for read in STAGES[stage].reads if not read.optional}
    return {name: rows for name, rows in read_tables(run.folder).items() if name in names}


def test_the_bridge_and_the_make_up_add_up(example):
    page, tables = own_report(example["yearly"]), tables_of_stages(example["yearly"], "budget")

    start, *steps, end = views_of(page, "bridge")[0]["traces"][0]["x"]
    make_up = views_of(page, "cost-make-up")[0]["traces"][0]["x"]

    assert start == round(tables["budget"]["last_year_cost"].sum())
    assert start + sum(steps) == end == round(tables["budget"]["cost"].sum())
    assert sum(make_up) == pytest.approx(tables["budget_lanes"]["cost"].sum())


def test_current_rates_are_also_compared_on_the_budgets_loads(example):
    tables = read_tables(example["yearly"].folder)
    key = ["lane_id", "route_id", "truck_type", "product_id", "month"]
    loads = tables["budget_lanes"].join(tables["rates"].select(*key, "load_l"), key)
    loads = loads.join(tables["tariff_rates"].filter(basis="current"), key)
    today = (loads["volume_l"] / loads["load_l"] * loads["tariff_trip_cost"]).sum()

    words = f"{loads['cost'].sum() / today - 1:.1%} above them on the loads in the budget"

    assert words in own_report(example["yearly"])


@pytest.mark.parametrize(
    ("flow", "stage", "words", "chart"),
    [
        ("yearly", "routes", "routes on", "cost-risk"),
        ("yearly", "carriers", "The nominal award", "carrier-awards"),
        ("yearly", "siting", "candidate stations", "opened-sites"),
        ("yearly", "supply", "The least-cost supply plan", "supply-range"),
        ("nightly", "refuelling", "Fuel, stops and tolls", "loop-fuel"),
    ],
)
def test_one_stage_alone_leads_with_its_finding(example, tmp_path, flow, stage, words, chart):
    run = example[flow]

    page = rendered(tmp_path / "run", tables_of_stages(run, stage), run.manifest)

    assert words in headline(page)
    assert chart in chart_ids(page)


def test_two_thousand_stations_fit_with_every_trip(example, tmp_path):
    run = example["nightly"]
    tables = tables_of_stages(run, "deliveries")
    kept = read_tables(run.folder)
    tables |= {name: kept[name] for name in ("tanks", "route_legs")}
    large = {name: repeated(rows, 34) for name, rows in tables.items()}

    page = rendered(tmp_path / "run", large, run.manifest)

    assert len(page.encode()) < 15e6
    assert len(views_of(page, "tank-levels")) == large["tank_levels"]["site_id"].n_unique() >= 2000
    assert page.count("<td>Load trip ") + page.count("<td>Start empty ") == large["trips"].height
