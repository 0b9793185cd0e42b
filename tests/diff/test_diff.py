"""`haulplan diff` on published runs."""

import csv
import json
import shutil

import polars as pl
import pytest

from haulplan.diff.pairing import choose_pair
from haulplan.errors import InputError
from haulplan.workspace import Workspace
from tests.helpers import ROOT, expected_of, publish_without_prefect, write_raw
from tests.stored_runs import store_run

SCENARIOS = """
[scenarios.more]
budget.inflation_share = 0.2
changes = [{ table = "shipments", scale.volume_l = 1.5 }]
"""


def rows_of(haulplan, workspace, *names):
    result = haulplan("diff", *names, "-w", workspace, "--format", "json")
    assert result.status == 0, result.err
    return {
        (row["section"], row["subject"], row["item"], row["figure"]): row
        for row in json.loads(result.out)
    }


def before_and_after(row):
    return row["before"], row["after"]


def test_a_scenario_is_compared_with_its_base_and_does_not_replace_it(case, haulplan):
    with (case / "haulplan.toml").open("a") as file:
        file.write(SCENARIOS)
    publish_without_prefect(case)
    publish_without_prefect(case, scenario="more")
    procurement = expected_of("rates-itemised")["procurement_budget"]

    rows = rows_of(haulplan, case)

    assert before_and_after(rows["runs", "scenario", None, None]) == ("base", "more")
    assert [key[1] for key in rows if key[0] == "settings"] == ["budget.inflation_share"]
    volume = rows["inputs", "shipments", "abadan-ray, kerosene, trailer, 5", "volume_l"]
    assert before_and_after(volume) == (2_750_000, 4_125_000)
    assert {key[1] for key in rows if key[0] == "inputs"} == {"shipments"}
    # Half as much again is moved, and a tenth more is added to last year's 50 million of retail.
    assert rows["budget", "line", "procurement", "cost"]["change_share"] == pytest.approx(0.5)
    total = rows["budget", "total", None, "cost"]
    assert total["change"] == pytest.approx(procurement / 2 + 5_000_000)
    latest = haulplan("query", "SELECT volume_l FROM shipments", "--format", "csv", "-w", case)
    assert latest.out.split() == ["volume_l", "2750000.0"]
    shown = haulplan("diff", "more", "-w", case).out
    assert "shipments: 1 row changed (volume_l in 1)" in shown
    assert "budget.inflation_share: 0.1 → 0.2" in shown


def test_a_closed_road_moves_risk_and_a_lost_carrier_moves_awards(tmp_path, haulplan):
    write_raw(
        tmp_path,
        lanes="lane_id,origin,destination\nab,a,b\n",
        roads="road_id,from_site,to_site,length_km,accidents_per_km,people_per_km2,"
        "impact_radius_km\nshort,a,b,10,1e-6,100,1\nlong,a,b,30,1e-6,100,1\n",
        products="product_id\np\n",
        truck_types="truck_type,max_payload_t\nt,20\n",
        carrier_demand="lane_id,product_id,demand_t\nab,p,100\n",
        carrier_fleets="carrier_id,truck_type,max_trips\n=A1,t,50\nB,t,50\n",
        carrier_bids="carrier_id,lane_id,truck_type,price_per_trip\n=A1,ab,t,100\nB,ab,t,130\n",
    )
    (tmp_path / "haulplan.toml").write_text(
        """scenarios.bad-day.changes = [
            { table = "roads", where.road_id = "short", set.hazmat_allowed = false },
            { table = "carrier_fleets", where.carrier_id = "=A1", remove = true },
        ]"""
    )
    publish_without_prefect(tmp_path)
    publish_without_prefect(tmp_path, scenario="bad-day")

    rows = rows_of(haulplan, tmp_path, "base", "bad-day")

    risk = before_and_after(rows["risk", "lane", "ab", "risk"])
    assert risk == pytest.approx((3.14159e-3, 9.42478e-3), rel=1e-5)
    assert before_and_after(rows["awards", "total", "nominal", "cost"]) == (500, 650)
    assert before_and_after(rows["awards", "nominal carrier", "B", "quantity_t"]) == (0, 100)
    assert before_and_after(rows["awards", "nominal lane", "ab", "carriers"]) == ("=A1", "B")
    assert rows["inputs", "carrier_bids", None, "rows removed"]["change"] == 1
    as_csv = haulplan("diff", "-w", tmp_path, "--format", "csv").out
    assert not any(cell.startswith("=") for row in csv.reader(as_csv.splitlines()) for cell in row)
    assert "nominal lane ab, carriers: =A1 → B" in haulplan("diff", "-w", tmp_path).out


def test_a_night_with_one_truck_fewer(tmp_path, haulplan):
    def store_night(trucks, litres, unserved_l):
        totals = {"cost": 100.0 * len(trucks), "trips": len(trucks), "risk": 0.5, "co2_kg": 9.0}
        order = {"order_id": ["o"], "volume_l": 3000.0}
        tables = {
            "delivery_summary": totals | {"delivered_l": sum(litres), "short_l": 0.0},
            "trips": {"truck_id": trucks},
            "drops": {"site_id": ["a", "a", "b"][: len(litres)], "volume_l": litres},
            "orders": order,
            "unserved_orders": order | {"unserved_l": unserved_l},
        }
        store_run(tmp_path, {name: pl.DataFrame(rows) for name, rows in tables.items()}, "nightly")

    store_night(["k1", "k1", "k2"], [1000.0, 2000.0, 2500.0], 500.0)
    store_night(["k1", "k1"], [1000.0, 2000.0], 3000.0)

    rows = rows_of(haulplan, tmp_path)

    moved = {key[1:]: row for key, row in rows.items() if key[0] == "deliveries" and row["change"]}
    assert {key: before_and_after(row) for key, row in moved.items()} == {
        ("total", None, "cost"): (300, 200),
        ("total", None, "trips"): (3, 2),
        ("total", None, "delivered_l"): (5500, 3000),
        ("total", None, "unserved_l"): (500, 3000),
        ("truck", "k2", "trips"): (1, 0),
        ("station", "b", "delivered_l"): (2500, 0),
        ("order", "o", "unserved_l"): (500, 3000),
    }


def test_a_run_of_the_first_release_is_compared_with_itself(tmp_path, haulplan):
    (manifest,) = (ROOT / "tests" / "store" / "format-1").rglob("manifest.json")
    for name in ("first", "second"):
        shutil.copytree(manifest.parent, tmp_path / "data" / "curated" / "runs" / name)

    result = haulplan("diff", "-w", tmp_path)

    assert "Settings: the same\n\nInputs: the same\n\nBudget: the same" in result.out


HISTORY = {
    "y1": ("yearly", "base"),
    "n1": ("nightly", "base"),
    "y2": ("yearly", "base"),
    "y3": ("yearly", "dear"),
    "n2": ("nightly", "dear"),
    "s1": ("sensitivity", "base"),
    "y4": ("yearly", "cheap"),
    "backfill": ("nightly", "base"),
    "n3": ("nightly", "base"),
}


def workspace_with(folder, run_ids):
    for position, run_id in enumerate(run_ids):
        flow, scenario = HISTORY[run_id]
        run = folder / "data" / "curated" / "runs" / run_id
        run.mkdir(parents=True)
        manifest = {"format_version": 1, "flow": flow, "scenario": scenario, "status": "complete"}
        manifest |= {"published_at": f"2027-01-1{position}", "seconds": 1}
        manifest["backfill"] = run_id == "backfill"
        (run / "manifest.json").write_text(json.dumps(manifest | {"settings": {}, "tables": {}}))
    return Workspace.at(folder)


@pytest.mark.parametrize(
    ("history", "names", "pair"),
    [
        ("y1 y2 n1 s1", (None, None), "y1 y2"),
        ("n1 backfill n3", ("nightly", None), "n1 n3"),
        ("y1 y2 y3", (None, None), "y2 y3"),
        ("y3 y1", (None, None), "y1 y3"),
        ("y1 y3 y2", ("dear", None), "y1 y3"),
        ("y1 n1 y3", ("base", "dear"), "y1 y3"),
        ("y1 n1 y3", ("dear", "base"), "y3 y1"),
        ("y1 n1 y3 n2", ("yearly", "dear"), "y1 y3"),
        ("y3 n2 y4", ("dear", "cheap"), "y3 y4"),
        ("y1 n1", ("n1", "y1"), "n1 y1"),
    ],
)
def test_the_pair_that_is_meant(tmp_path, history, names, pair):
    runs = choose_pair(workspace_with(tmp_path, history.split()), *names)

    assert [run.run_id for run in runs] == pair.split()


@pytest.mark.parametrize(
    ("history", "name", "message"),
    [("", None, "a published run"), ("y1 n1", None, "same flow"), ("y1 y3", "deer", "mean dear")],
)
def test_nothing_to_compare(tmp_path, history, name, message):
    with pytest.raises(InputError, match=message):
        choose_pair(workspace_with(tmp_path, history.split()), name, None)
