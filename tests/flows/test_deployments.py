"""`prefect.yaml` on a real Prefect server, which ignores misspelt keys in silence."""

import json
import shutil

import pytest

from haulplan.monitoring.deployment_file import deployment_file
from tests.helpers import ROOT
from tests.monitoring.receiver import SECRET, webhook
from tests.monitoring.scheduling import schedule_run, short_of_diesel
from tests.waiting import ask, task_names

CREATE_POOL = ("prefect", "work-pool", "create", "haulplan", "--type", "process", "--overwrite")


def test_init_writes_the_same_file_in_the_workspace_time_zone(haulplan, tmp_path):
    haulplan("init", "-w", tmp_path)

    own = (ROOT / "prefect.yaml").read_text()
    assert own == deployment_file("UTC")
    assert (tmp_path / "prefect.yaml").read_text() == own.replace("UTC", "Europe/Madrid")


def test_init_keeps_a_file_that_is_there(haulplan, tmp_path):
    (tmp_path / "prefect.yaml").write_text("name: mine")

    assert haulplan("init", "--blank", "-w", tmp_path).status == 0
    assert (tmp_path / "prefect.yaml").read_text() == "name: mine"


def test_deployments_read_back_as_written(shell, prefect_api, case):
    shutil.copy(ROOT / "prefect.yaml", case)
    assert shell(*CREATE_POOL).status == 0

    deployed = shell("prefect", "--no-prompt", "deploy", "--all", cwd=case)

    assert deployed.status == 0, deployed.out + deployed.err
    deployments = {deployment["name"]: deployment for deployment in prefect_api("deployments")}
    for name, cron in {"yearly": "0 6 1 10 *", "nightly": "0 2 * * *"}.items():
        deployment = deployments[name]
        assert deployment["entrypoint"] == f"haulplan.flows.{name}.{name}"
        assert deployment["parameters"] == {"workspace": str(case)}
        assert deployment["schedules"][0]["schedule"]["cron"] == cron
        assert deployment["global_concurrency_limit"]["limit"] == 1
        assert deployment["work_pool_name"] == "haulplan"
        assert str(case) in json.dumps(deployment["pull_steps"])


@pytest.mark.slow
def test_a_worker_runs_late_for_the_scheduled_day_and_tells_of_it(
    shell, prefect_env, prefect_api, tmp_path
):
    """The run was due at 23:30 UTC, which is the next day in Tehran. The depot is nearly empty."""
    workspace, api = short_of_diesel(tmp_path), prefect_env["PREFECT_API_URL"]
    # Or at two in the morning the worker would find a third run.
    (workspace / "prefect.yaml").write_text(deployment_file("UTC").replace("2 * * *", "2 29 2 *"))
    assert shell(*CREATE_POOL).status == 0
    assert shell("prefect", "--no-prompt", "deploy", "--all", cwd=workspace).status == 0
    late = schedule_run(api, "nightly", "2024-03-01T23:30:00Z")
    refused = schedule_run(api, "yearly", "2024-03-01T23:30:00Z", date="soon")

    with webhook() as hook:
        worker = ("prefect", "worker", "start", "--pool", "haulplan", "--run-once")
        worked = shell("env", f"HAULPLAN_WEBHOOK_URL={hook.url}", *worker)

    runs = {id: ask(api, f"flow_runs/{id}") for id in (late, refused)}
    assert [run["state_type"] for run in runs.values()] == ["COMPLETED", "FAILED"], worked.err
    assert runs[late]["name"] == "nightly 2024-03-02"
    (folder,) = (workspace / "data/curated/runs").iterdir()
    manifest = (folder / "manifest.json").read_text()
    assert json.loads(manifest)["settings"]["planning_date"] == "2024-03-02"

    of_run = {"flow_runs": {"id": {"any_": [late]}}}
    artifacts = {a["key"]: a["data"] for a in prefect_api("artifacts", **of_run)}
    assert "expectations met" in artifacts["nightly-validation"]
    assert "between 2024-03-02 00:00 and" in artifacts["nightly-summary"]
    assert "tanks.csv is stale: it has not changed for 5 days" in artifacts["nightly-summary"]
    assert "\ndeliveries  feasible" in artifacts["nightly-solver-gaps"]
    assert artifacts["nightly-progress"] == 100
    assert task_names(prefect_api, late, including={"ingest", "validate", "deliveries", "publish"})

    alerts = {message["event"]: message for message in hook.messages}
    assert len(hook.messages) == 2
    assert alerts["shortage"]["run_id"] == folder.name
    assert "site_id a, product_id diesel" in alerts["shortage"]["detail"]
    assert (alerts["failure"]["flow"], alerts["failure"]["link"][-36:]) == ("yearly", refused)
    logs = prefect_api("logs", logs={"flow_run_id": {"any_": [late, refused]}})
    assert any(line["message"].startswith("deliveries: done") for line in logs)
    assert SECRET not in json.dumps(logs) + manifest + worked.out + worked.err
