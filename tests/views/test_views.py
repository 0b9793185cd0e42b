import duckdb
import pytest

import haulplan as api
from haulplan.store.choosing import choose_run
from haulplan.store.views import all_views
from haulplan.workspace import Workspace
from tests.helpers import ROOT, typed
from tests.stored_runs import store_run


def results(word):
    return {
        "products": typed("products", [{"product_id": word}]),
        "notices": typed("notices", [{"stage": "s", "message": word}]),
        "solves": typed("solves", [{"stage": "s", "part": word}]),
    }


@pytest.fixture
def workspace(tmp_path):
    store_run(tmp_path, results("old"))
    store_run(tmp_path, results("year"))
    store_run(tmp_path, results("night"), "nightly")
    store_run(tmp_path, results("what if"), "nightly", scenario="dear")
    store_run(tmp_path, results("last week"), "nightly", backfill=True)
    study = results("study")
    store_run(tmp_path, study | {"sensitivity": study["notices"]}, "sensitivity")
    return tmp_path


def test_only_each_flows_latest_plan_is_latest(workspace):
    found = api.query(
        "SELECT (SELECT list(message ORDER BY flow) FROM latest_notices), "
        "(SELECT list(part ORDER BY flow) FROM latest_solves), (SELECT part FROM solves), "
        "(SELECT product_id FROM products), (SELECT message FROM sensitivity)",
        workspace,
    )

    assert found.row(0) == (["night", "year"], ["night", "year"], "night", "night", "study")


@pytest.mark.parametrize(
    "change", ["DROP SCHEMA meta CASCADE", "UPDATE meta.layout SET fingerprint = ''"]
)
def test_a_warehouse_of_another_release_gains_the_views(workspace, change):
    api.query("FROM runs", workspace)
    with duckdb.connect(workspace / "data/curated/warehouse.duckdb") as warehouse:
        warehouse.execute(f"DROP VIEW latest_solves; {change}")

    offered = set(api.query("SHOW TABLES", workspace)["name"])

    assert offered & set(all_views()) == {"latest_solves", "latest_notices"}


def test_names_of_runs(workspace):
    expected = {None: 3, "yearly": 2, "nightly": 3, "dear": 4, "0005": 5, "sensitivity": 6}

    chosen = {name: choose_run(Workspace.at(workspace), name).run_id for name in expected}

    assert {name: int(run_id[:4]) for name, run_id in chosen.items()} == expected
    with pytest.raises(api.InputError, match="only one run's id"):
        choose_run(Workspace.at(workspace), "000")
    with pytest.raises(api.InputError, match="did you mean dear"):
        choose_run(Workspace.at(workspace), "deer")
    with pytest.raises(api.InputError, match="name one of 0006-sensitivity"):
        choose_run(Workspace.at(workspace), "yearly", having="sensitivity")


def test_a_carriage_return_cannot_start_a_csv_row(workspace, haulplan):
    shown = haulplan("query", "SELECT e'a\\r=1' AS t", "-w", workspace, "--format", "csv")

    assert shown.out == 't\n"a\r=1"\n'


def test_the_manual_gives_each_views_grain():
    page = (ROOT / "docs/analysis.md").read_text(encoding="utf-8")

    assert [name for name in all_views() if f"| `{name}` |" not in page] == []


AGREEMENTS = {
    "budget_by_line": ("sum(cost)", "sum(cost) FROM budget"),
    "budget_by_lane": ("sum(cost)", "sum(cost) FROM budget WHERE line = 'procurement'"),
    "budget_by_run": ("sum(cost)", "sum(cost) FROM history.budget"),
    "rate_card": ("count(*)", "12 * count(*) FROM route_choices WHERE is_chosen"),
    "tariff_gaps": ("count(DISTINCT basis)", "count(DISTINCT basis) FROM rate_comparison"),
    "lane_risk": ("count(*)", "count(*) FROM lanes"),
    "awards_by_carrier": ("sum(cost)", "sum(cost - spot_cost) FROM carrier_summary"),
    "awards_by_lane": ("sum(cost)", "sum(cost) FROM carrier_summary"),
    "trip_stops": ("sum(volume_l)", "delivered_l FROM delivery_summary"),
    "truck_use": ("sum(cost)", "driving_cost FROM delivery_summary"),
    "tank_cover": ("count(*)", "count(*) FROM tank_outlook"),
    "latest_solves": ("count(DISTINCT flow)", "2"),
    "latest_notices": (
        "count(*)",
        "count(*) FROM history.notices SEMI JOIN latest_runs USING (run_id)",
    ),
}


def test_every_view_agrees_with_the_example_from_any_folder(example_runs, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = Workspace.at(example_runs.workspace).warehouse_file
    with duckdb.connect(file, read_only=True) as warehouse:
        for view in all_views():
            figure, source = AGREEMENTS[view]
            [(found, expected)] = warehouse.sql(
                f"SELECT {figure}, (SELECT {source}) FROM {view}"
            ).fetchall()
            assert found == pytest.approx(expected), view
        uncommented = warehouse.sql(
            "SELECT table_name, column_name FROM duckdb_columns() "
            "WHERE NOT internal AND schema_name = 'main' AND comment IS NULL"
        )
        assert uncommented.fetchall() == []
