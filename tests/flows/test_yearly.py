"""The example through the flows, on a real Prefect server."""

import pytest

import haulplan as api
from haulplan.catalog import STAGES
from tests.helpers import edit_raw, publish_without_prefect, snapshot
from tests.waiting import task_names


def test_example_is_published_and_its_budget_printed(example_runs):
    workspace, result = example_runs.workspace, example_runs.yearly

    procurement = api.query("SELECT sum(cost) FROM budget WHERE line = 'procurement'", workspace)
    assert f"{procurement.item():,.0f}" in result.out
    assert str(workspace / "data/curated/runs") in result.out
    assert "rates: started" in result.err
    assert "warning" not in result.out


def test_example_exercises_every_stage(example_runs):
    progress = example_runs.yearly.err + example_runs.nightly.err

    assert [stage for stage in STAGES if f"{stage}: done" not in progress] == []


def test_example_is_believable(example_runs):
    """ATRI's 2024 average for all US trucking is $2.26 a mile, about 1.30 euros a km."""
    per_km = api.query(
        "SELECT min(annual_cost / km_per_year) FROM unit_costs WHERE truck_type = 'artic-40t'",
        example_runs.workspace,
    )

    assert 1.1 < per_km.item() < 1.6


def test_operators_see_named_stages_parts_and_artifacts(example_runs, prefect_api):
    (run,) = example_runs.workspace.glob("data/curated/runs/*-yearly-*")
    summaries = prefect_api("artifacts", artifacts={"key": {"any_": ["yearly-summary"]}})
    (summary,) = (each for each in summaries if run.name in each["description"])

    assert "procurement" in summary["data"]
    wanted = {"ingest", "validate", "routes", "rates", "budget", "publish"}
    names = task_names(prefect_api, summary["flow_run_id"], including=wanted)
    for stage in ("routes", "supply"):
        assert sum(name.startswith(f"{stage}: ") for name in names) > 1


def test_the_gate_exits_2_and_changes_nothing(shell, case):
    publish_without_prefect(case)
    edit_raw(case, "products", "0.81", "-1")
    before = snapshot(case / "data/curated")

    result = shell("haulplan", "run", "yearly", "-w", case)

    assert result.status == 2
    assert "products.csv, line 2, density_kg_per_l" in result.err
    assert "Traceback" not in result.err
    assert before.items() <= snapshot(case / "data/curated").items()
    assert len(list((case / "data/curated/runs").iterdir())) == 1


def test_a_fault_that_a_stage_finds_exits_2_and_publishes_nothing(shell, case):
    edit_raw(case, "road_effects", "asphalt,flat,warm", "asphalt,flat,cold")

    result = shell("haulplan", "run", "yearly", "-w", case)

    assert result.status == 2
    assert "asphalt, flat, warm, normal" in result.err
    assert "Traceback" not in result.err
    assert snapshot(case / "data/curated/runs") == {}


def test_siting_and_awards_reach_the_budget_once(example_runs):
    def total(sql):
        return api.query(sql, example_runs.workspace).item()

    in_budget = "SELECT sum(cost) FROM budget WHERE line IN "
    assert total(in_budget + "('openings', 'campaigns')") == pytest.approx(
        total("SELECT sum(cost) FROM siting_budget")
    )
    assert total(in_budget + "('openings', 'campaigns')") > 0
    assert total(in_budget + "('procurement')") == pytest.approx(
        total("SELECT sum(should_cost) FROM budget_awarded")
    )
    assert "at awarded prices" in example_runs.yearly.out
