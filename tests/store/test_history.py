"""Failures, backfills, the previous plan and pruning."""

import datetime
import json
import shutil
from dataclasses import replace

import duckdb
import polars as pl
import pytest

import haulplan as api
from haulplan.catalog import STAGES
from haulplan.errors import Fault, InfeasibleError, InputError
from haulplan.execution import StageReport
from haulplan.intake.pipeline import Intake
from haulplan.store import publish as publishing
from haulplan.store.drafts import drafting
from haulplan.store.previous import previous_tables
from haulplan.workspace import Workspace
from tests.helpers import ROOT, settings_with

(OLD_RUN,) = (ROOT / "tests/store/format-1").iterdir()


@pytest.fixture
def workspace(tmp_path):
    (tmp_path / "data/raw").mkdir(parents=True)
    return Workspace.at(tmp_path)


def publish_note(workspace, note, flow="nightly", scenario="base", day=None, is_dated=True):
    """A run that holds only one warning."""
    settings = replace(settings_with(planning_date=day), scenario=scenario)
    with drafting(workspace, flow, scenario, is_dated=is_dated) as draft:
        publishing.publish(draft, settings, Intake(), [StageReport("rates", 0, [], [note], [], [])])
    return draft


def listed(haulplan, workspace):
    return json.loads(haulplan("runs", "-w", workspace.root, "--format", "json").out)


def test_runs_lists_each_failure_with_its_cause(haulplan, workspace):
    errors = {
        "bad input": InputError([Fault("roads.csv", "a length")]),
        "infeasible": InfeasibleError("short by 3 l"),
        "crashed": ZeroDivisionError(),
        "disk full": OSError(28, "No space left on device"),
        "interrupted": KeyboardInterrupt(),
    }
    for error in errors.values():
        with pytest.raises((type(error), api.HaulplanError)), drafting(workspace, "yearly"):
            raise error
    haulplan("run", "nightly", "-w", workspace.root, "--set", "sead=1")
    (workspace.attempts_dir / "damaged.json").write_text("[")

    with drafting(workspace, "nightly"):
        running, typo, *failed = listed(haulplan, workspace)

    assert list(running)[:6] == ["run_id", "flow", "scenario", "status", "published_at", "seconds"]
    assert (running["status"], running["cause"]) == ("running", None)
    assert (typo["status"], typo["cause"]) == ("failed", "bad input")
    assert [run["cause"] for run in reversed(failed)] == list(errors)
    assert "roads.csv: expected a length" in failed[-1]["detail"]


def test_a_run_clears_dead_drafts_but_not_living_ones(workspace):
    with drafting(workspace, "yearly") as living:
        dead = workspace.curated_dir / ".draft-20270101T000000Z-yearly-0000"
        dead.mkdir()
        with drafting(workspace, "nightly"):
            assert (living.folder.exists(), dead.exists()) == (True, False)


def test_a_workspace_moved_under_a_run_is_named_and_not_recreated(haulplan, workspace):
    moved = Workspace.at(f"{workspace.root}-moved")

    with (
        pytest.raises(api.HaulplanError, match="was moved"),
        drafting(workspace, "yearly") as draft,
    ):
        workspace.root.rename(moved.root)
        publishing.publish(draft, settings_with(), Intake(), [])

    assert not workspace.root.exists()
    assert "was moved" in listed(haulplan, moved)[0]["detail"]


def test_a_backfill_does_not_displace_a_later_plan(workspace):
    def current():
        return api.query("SELECT message FROM notices", workspace.root).item()

    publish_note(workspace, "far ahead", day=datetime.date(2999, 1, 1))
    publish_note(workspace, "tonight")
    publish_note(workspace, "backfill", day=datetime.date(2020, 1, 1))
    assert current() == "tonight"

    publish_note(workspace, "by the setting", day=datetime.date(2020, 1, 1), is_dated=False)
    assert current() == "by the setting"


def test_a_report_that_fails_does_not_lose_the_run(workspace, monkeypatch):
    monkeypatch.setattr(publishing, "render_report", lambda *_: 1 / 0)

    folder = publish_note(workspace, "kept").published_folder

    assert "report.html could not be written" in (folder / "manifest.json").read_text()
    assert api.query("SELECT message FROM notices", workspace.root).item() == "kept"


def test_previous_tables_come_from_the_last_base_run_that_has_them(workspace):
    stage = replace(STAGES["budget"], reads_previous=("budget",))
    assert previous_tables(workspace, stage) == {}
    old = shutil.copytree(OLD_RUN, workspace.runs_dir / OLD_RUN.name)
    scenario = shutil.copytree(OLD_RUN, workspace.runs_dir / "later")
    manifest = json.loads((old / "manifest.json").read_text())
    (scenario / "manifest.json").write_text(
        json.dumps(manifest | {"scenario": "dear", "published_at": "2999-01-01T00:00:00+00:00"})
    )
    budget = pl.read_parquet(old / "budget.parquet")
    budget.drop("month").write_parquet(old / "budget.parquet")

    previous = previous_tables(workspace, stage)["budget"]

    assert previous["cost"].equals(budget["cost"])
    assert previous["month"].to_list() == [None] * budget.height
    (old / "budget.parquet").write_text("damaged")
    assert previous_tables(workspace, stage) == {}


def test_prune_deletes_only_when_told_and_never_the_current_runs(haulplan, workspace):
    def prune(*flags):
        assert haulplan("prune", "-w", workspace.root, *flags).status == 0
        return [run["run_id"] for run in reversed(listed(haulplan, workspace))]

    with pytest.raises(InfeasibleError), drafting(workspace, "nightly") as failed:
        raise InfeasibleError("short")
    yearly = publish_note(workspace, "year", flow="yearly").run_id
    old, new = (publish_note(workspace, note).run_id for note in ("old", "new"))
    dear = publish_note(workspace, "dear", scenario="dear").run_id
    everything = [failed.run_id, yearly, old, new, dear]

    assert prune("--keep", 0) == prune("--yes") == everything
    assert prune("--keep", 0, "--older-than", 1, "--yes") == everything
    assert prune("--keep", 1, "--yes") == [failed.run_id, yearly, new, dear]
    assert prune("--keep", 0, "--yes") == [yearly, new]
    notes = api.query("SELECT message FROM history.notices ORDER BY ALL", workspace.root)
    assert notes.to_series().to_list() == ["new", "year"]


@pytest.mark.parametrize("verb", [("prune", "--keep", 0, "--yes"), ("runs",)])
def test_a_newer_format_is_refused_by_name(haulplan, workspace, verb):
    (newer := workspace.runs_dir / "from-the-future").mkdir(parents=True)
    (newer / "manifest.json").write_text('{"format_version": 2}')

    result = haulplan(*verb, "-w", workspace.root)

    assert result.status == 2
    assert "from-the-future" in result.err
    assert newer.exists()


def test_what_an_analyst_wrote_to_the_old_warehouse_stays_out_of_the_new(workspace):
    publish_note(workspace, "old")

    with duckdb.connect(workspace.warehouse_file) as analyst:
        analyst.execute("UPDATE notices SET message = 'scribble'; DROP TABLE solves")
        publish_note(workspace, "new")
        # As another process would find it now.
        seen = shutil.copytree(workspace.curated_dir, workspace.root / "seen")

    with duckdb.connect(seen / "warehouse.duckdb", read_only=True) as other:
        assert other.sql("SELECT message FROM notices").fetchall() == [("new",)]
        assert other.sql("FROM solves").fetchall() == []


def test_a_damaged_table_is_named_and_leaves_no_half_built_warehouse(haulplan, workspace):
    folder = publish_note(workspace, "note").published_folder
    (folder / "notices.parquet").write_text("This is not Parquet.")
    workspace.warehouse_file.unlink()

    result = haulplan("query", "FROM runs", "-w", workspace.root)

    assert result.status == 2
    assert folder.name in result.err
    assert list(workspace.curated_dir.glob("*.duckdb*")) == []
