"""Whole runs that are killed, starved or disturbed. Earlier results must stay whole."""

import json
import os
import shutil
import signal
import sys
from contextlib import ExitStack
from functools import partial

import duckdb
import pytest

import haulplan as api
from haulplan.catalog import STAGES
from tests.helpers import copy_case, edit_raw, free_port, snapshot
from tests.monitoring.receiver import webhook
from tests.monitoring.scheduling import short_of_diesel
from tests.running.drilling import drafts, manifest_of, results_of, run_folders, started
from tests.waiting import ask, eventually

pytestmark = pytest.mark.slow

RETAIL = "SELECT round(cost) FROM budget WHERE line = 'retail'"


@pytest.fixture(scope="module")
def start(prefect_env):
    def run(flow, workspace, *flags, env=prefect_env):
        return started("haulplan", "run", flow, "-w", workspace, *flags, env=env)

    return run


@pytest.fixture(scope="module")
def no_server(prefect_env, tmp_path_factory):
    """A run starts its own, on a database that the other server does not lock."""
    env = {name: value for name, value in prefect_env.items() if name != "PREFECT_API_URL"}
    return env | {"PREFECT_HOME": str(tmp_path_factory.mktemp("prefect"))}


@pytest.fixture
def causes(haulplan):
    def listed(workspace):
        runs = json.loads(haulplan("runs", "-w", workspace, "--format", "json").out)
        return [run["cause"] or run["status"] for run in reversed(runs)]

    return listed


def published_once(shell, workspace):
    result = shell("haulplan", "run", "yearly", "-w", workspace)
    assert result.status == 0, result.err
    return workspace


def copy_to_compute_again(workspace, folder):
    """Its validation stays reusable, which saves most of a drill's time."""
    copy = shutil.copytree(workspace, folder / "copy")
    for entry in (copy / "data/curated/cache").iterdir():
        if not entry.name.startswith("validate"):
            entry.unlink()
    return copy


@pytest.fixture(scope="module")
def small_published(shell, tmp_path_factory):
    return published_once(shell, copy_case("rates-itemised", tmp_path_factory.mktemp("small")))


@pytest.fixture(scope="module")
def whole_published(shell, tmp_path_factory):
    workspace = tmp_path_factory.mktemp("whole")
    shell("haulplan", "init", "--size", 2, "-w", workspace)
    (workspace / "haulplan.toml").write_text(
        'currency = "EUR"\nsupply.replications = 20\ndeliveries.days = 2\n'
    )
    return published_once(shell, workspace)


@pytest.fixture
def small(small_published, tmp_path):
    return copy_to_compute_again(small_published, tmp_path)


@pytest.fixture
def whole(whole_published, tmp_path):
    """It has the tables of every stage."""
    return copy_to_compute_again(whole_published, tmp_path)


def test_kill_9_at_every_step_loses_nothing_and_the_run_resumes(start, whole, causes):
    (first,) = run_folders(whole)
    before, budget = snapshot(first), api.query("FROM budget", whole)
    pending = {
        flow: [f"{name}: started" for name, stage in STAGES.items() if stage.flows[0] == flow]
        for flow in ("yearly", "nightly")
    }
    pending["yearly"] += ["ingest: ", "publish: writing"]
    kills = [flow for flow, steps in pending.items() for _ in steps]

    for flow in kills:
        with start(flow, whole) as run:
            pending[flow].remove(step := run.until(*pending[flow]))
            if step.endswith("started"):
                eventually(run.stage_processes)
            run.process.kill()
            eventually(lambda: not run.processes())
        assert len(drafts(whole)) == 1
        assert run_folders(whole) == [first]
        assert api.query("FROM budget", whole).equals(budget)

    with start("yearly", whole) as run:
        assert run.finish() == 0, run.output
    assert ": started" not in run.output
    assert snapshot(first) == before
    assert results_of(run_folders(whole)[-1]) == results_of(first)
    assert drafts(whole) == []
    assert causes(whole) == ["complete", *["killed"] * len(kills), "complete"]


def test_kill_9_between_the_run_and_its_warehouse_takes_the_temporary_server_too(
    start, small, no_server, causes
):
    with start("yearly", small, "--set", "budget.inflation_share=0.2", env=no_server) as run:
        eventually(lambda: run.processes("haulplan.running.server_process"))
        run.until("publish: writing")
        eventually(lambda: len(run_folders(small)) == 2, every_s=0.001)
        run.process.kill()
        eventually(lambda: not run.processes())

    assert api.query(RETAIL, small).item() == 62e6
    assert causes(small) == ["complete", "complete"]


@pytest.mark.parametrize(
    ("depot_may_run_short", "status", "event"), [("true", 0, "shortage"), ("false", 3, "failure")]
)
def test_a_run_that_loses_its_server_ends_as_it_would_have(
    start, no_server, tmp_path, depot_may_run_short, status, event
):
    flags = ("--set", f"deliveries.allow_shortages={depot_may_run_short}")

    with webhook() as hook:
        env = no_server | {"PREFECT_CLIENT_MAX_RETRIES": "0", "HAULPLAN_WEBHOOK_URL": hook.url}
        with start("nightly", short_of_diesel(tmp_path), *flags, env=env) as run:
            run.until("ingest: ")
            run.processes("haulplan.running.server_process")[0].kill()

            assert run.finish() == status, run.output
    assert "Prefect's server stopped answering" in run.output
    assert "Traceback" not in run.output
    assert [message["event"] for message in hook.messages] == [event]


def cancel_in_prefect(run, workspace, url):
    running = {"flow_runs": {"state": {"type": {"any_": ["RUNNING"]}}}}
    found = ask(url, "flow_runs/filter", running)
    (its_id,) = (r["id"] for r in found if r["parameters"].get("workspace") == str(workspace))
    ask(url, f"flow_runs/{its_id}/set_state", {"state": {"type": "CANCELLING"}})
    run.finish()
    assert ask(url, f"flow_runs/{its_id}")["state_type"] == "CANCELLED"


@pytest.mark.parametrize(
    ("stop", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (cancel_in_prefect, 1)]
)
def test_stopping_a_run_leaves_no_process_and_no_draft(
    start, small, causes, prefect_env, stop, status
):
    with start("yearly", small) as run:
        eventually(run.stage_processes)[0].suspend()  # As deaf as a solver that holds the GIL.
        if callable(stop):
            stop(run, small, prefect_env["PREFECT_API_URL"])
        else:
            run.process.send_signal(stop)

        assert run.finish() == status, run.output
        assert run.processes() == []
    assert "Traceback" not in run.output
    assert drafts(small) == []
    assert causes(small) == ["complete", "interrupted"]


def test_a_crashed_solver_fails_the_run_by_name(start, small, causes):
    with start("yearly", small) as run:
        eventually(run.stage_processes)[0].send_signal(signal.SIGSEGV)

        assert run.finish() == 1
    assert "The routes stage crashed" in run.output
    assert "Traceback" not in run.output
    assert causes(small) == ["complete", "crashed"]


def test_a_full_disk_is_named_and_the_next_run_succeeds(start, small, causes):
    resource = pytest.importorskip("resource")
    before = snapshot(small / "data/curated/runs")

    with start("yearly", small) as run:
        # A limit on the size of files makes writes fail as they do on a full disk.
        stage_process = eventually(run.stage_processes)[0]
        stage_process.rlimit(resource.RLIMIT_FSIZE, (500, 500))
        assert run.finish() == 1
    assert "The disk is full" in run.output
    assert "Traceback" not in run.output
    assert snapshot(small / "data/curated/runs") == before

    moved = small.rename(small.with_name("moved"))
    with start("yearly", moved) as run:
        assert run.finish() == 0, run.output
    assert causes(moved) == ["complete", "disk full", "complete"]
    assert api.query("SELECT count(DISTINCT run_id) FROM history.budget", moved).item() == 2


def test_two_runs_an_analyst_and_a_changing_input_do_not_disturb_each_other(start, small):
    with (
        duckdb.connect(small / "data/curated/warehouse.duckdb") as analyst,
        start("yearly", small) as early,
    ):
        stage_process = eventually(early.stage_processes)[0]
        stage_process.suspend()
        edit_raw(small, "retail_costs", "50000000", "100000000")
        with start("yearly", small) as late:
            late.until("routes: started")
            stage_process.resume()

            assert (early.finish(), late.finish()) == (0, 0), early.output + late.output
        assert analyst.sql(RETAIL).fetchall() == [(57e6,)]

    history = "SELECT round(cost) FROM history.budget WHERE line = 'retail' ORDER BY run_id"
    assert api.query(history, small).to_series().to_list() == [57e6, 57e6, 114e6]
    assert "retail_costs.csv: changed after this run had read its input" in early.output


def test_an_unchanged_rerun_reuses_all_and_never_imports_great_expectations(
    start, small_published, prefect_env, tmp_path
):
    workspace = shutil.copytree(small_published, tmp_path / "copy")
    listing_imports = prefect_env | {"PYTHONPROFILEIMPORTTIME": "1"}

    with start("yearly", workspace, "--date", "2020-01-01", env=listing_imports) as run:
        assert run.finish() == 0

    first, second = map(manifest_of, run_folders(workspace))
    assert second["reused"] == dict.fromkeys(
        ("validate", "routes", "rates", "budget"), first["run_id"]
    )
    assert "reused     validate, routes, rates, budget" in run.output
    assert " polars\n" in run.output
    assert " great_expectations\n" not in run.output
    assert (second["planning_date"], second["backfill"]) == ("2020-01-01", True)
    assert set(first["peak_memory_mb"]) == {"intake", "routes", "rates", "budget"}


RETRIED = """
import errno
from prefect import flow
from haulplan.errors import InfeasibleError, InputError
from haulplan.tasks.retrying import retried_task

@retried_task
def flaky(error, tries):
    tries[0] += 1
    if tries[0] == 1:
        raise error

class Tries(dict):
    pass

@flow
def main():
    for error in (OSError(errno.ESTALE, "stale"), InputError([]), InfeasibleError("short")):
        state = flaky(error, tries := Tries({0: 0}), return_state=True)
        print(tries[0], state.name)

main()
"""


def test_only_passing_faults_are_retried(shell):
    result = shell(sys.executable, "-c", RETRIED)

    assert result.out.splitlines() == ["2 Completed", "1 Failed", "1 Failed"], result.err


def test_dask_gives_the_same_results_though_a_worker_is_killed(start, whole, prefect_env, tmp_path):
    port = free_port()
    address, on_loopback = f"tcp://127.0.0.1:{port}", ("--host", "127.0.0.1", "--no-dashboard")
    dask = partial(started, "dask", env=prefect_env | {"TMPDIR": os.fspath(tmp_path)})
    any_port = ("--dashboard-address", "127.0.0.1:0")

    with ExitStack() as cluster:
        cluster.enter_context(dask("scheduler", "--port", port, *on_loopback, *any_port))
        one_thread = ("worker", address, "--nthreads", 1, "--no-nanny", *on_loopback, *any_port)
        workers = [cluster.enter_context(dask(*one_thread)) for _ in range(2)]
        for worker in workers:
            worker.until("Registered to")
        with start("yearly", whole, "--set", f"execution.dask_scheduler={address}") as run:
            run.until("siting: sent to Dask")
            eventually(lambda: all(worker.stage_processes() for worker in workers))
            workers[0].process.kill()

            assert run.finish() == 0, run.output
        assert workers[0].processes() == []

    first, second = run_folders(whole)
    assert "siting" not in manifest_of(second)["reused"]
    assert results_of(second) == results_of(first)


def test_a_missing_scheduler_is_named(start, small):
    address = f"tcp://127.0.0.1:{free_port()}"

    with start("yearly", small, "--set", f"execution.dask_scheduler={address}") as run:
        assert run.finish() == 1

    assert f"No Dask scheduler answers at {address}" in run.output
    assert "Traceback" not in run.output


def test_a_missing_dask_extra_is_named(shell, small):
    without_dask = (
        "import sys; sys.modules['prefect_dask'] = None; "
        "from haulplan.cli import main; sys.exit(main())"
    )
    flags = ("-w", small, "--set", f"execution.dask_scheduler=127.0.0.1:{free_port()}")

    result = shell(sys.executable, "-c", without_dask, "run", "yearly", *flags)

    assert result.status == 2
    assert "haulplan[dask]" in result.err
