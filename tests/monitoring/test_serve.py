"""`haulplan serve`, as a process of its own with a real server."""

import os
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from functools import partial

import httpx
import psutil
import pytest

from haulplan.running.tether import is_alive
from tests import waiting
from tests.helpers import free_port
from tests.monitoring.receiver import webhook
from tests.monitoring.scheduling import schedule_run, short_of_diesel
from tests.waiting import ask

pytestmark = pytest.mark.slow

LONG_AGO = "2024-03-01T23:30:00Z"
eventually = partial(waiting.eventually, within_s=400, every_s=0.2)


@pytest.fixture(scope="module")
def serving(tmp_path_factory):
    home = str(tmp_path_factory.mktemp("prefect"))
    env = {k: v for k, v in os.environ.items() if not k.startswith("PREFECT_")}

    @contextmanager
    def start(workspace, *arguments, **variables):
        command = [sys.executable, "-m", "haulplan", "serve", "-w", workspace, *arguments]
        with (workspace / "serve.log").open("w") as log:
            process = subprocess.Popen(
                list(map(str, command)),
                env=env | {"PREFECT_HOME": home, "PREFECT_RUNNER_POLL_FREQUENCY": "1"} | variables,
                stdout=log,
                stderr=log,
            )
        process.said = (workspace / "serve.log").read_text
        try:
            eventually(lambda: "Stop with" in process.said() or process.poll() is not None)
            yield process
        finally:
            process.kill()
            process.wait()

    return start


def assert_stops_cleanly(process, number):
    family = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(number)
    assert process.wait(120) == 0, process.said()
    eventually(lambda: not any(map(is_alive, family)), within_s=10)


def test_it_serves_both_schedules_and_leaves_no_run_or_process_behind(serving, tmp_path):
    workspace, port = short_of_diesel(tmp_path), free_port()
    with (workspace / "haulplan.toml").open("a") as settings:
        settings.write('[schedules]\nnightly = "15 3 29 2 *"\n')
    api = f"http://127.0.0.1:{port}/api"

    def state(run):
        return ask(api, f"flow_runs/{run}")["state_type"]

    with webhook() as hook:
        with serving(workspace, "--port", port, HAULPLAN_WEBHOOK_URL=hook.url) as first:
            assert f"at http://127.0.0.1:{port}\n" in first.said()
            site = f"http://127.0.0.1:{port}"
            assert "Prefect" in httpx.get(site, follow_redirects=True, timeout=120).text
            assert ask(site, "ui-settings")["api_url"] == api
            for flow, cron in {"nightly": "15 3 29 2 *", "yearly": "0 6 1 10 *"}.items():
                (served,) = ask(api, f"deployments/name/{flow}/{flow}")["schedules"]
                assert (served["schedule"]["cron"], served["schedule"]["timezone"]) == (
                    cron,
                    "Asia/Tehran",
                )
            done = schedule_run(api, "nightly", LONG_AGO)
            eventually(lambda: state(done) in ("COMPLETED", "FAILED", "CRASHED"))
            assert ask(api, f"flow_runs/{done}")["name"] == "nightly 2024-03-02"
            assert state(done) == "COMPLETED", first.said()

            cut_off = schedule_run(api, "nightly", LONG_AGO, fresh=True)
            eventually(lambda: state(cut_off) == "RUNNING")
            lost = leave_running(api, workspace)
            assert_stops_cleanly(first, signal.SIGTERM)

        with serving(workspace, "--port", port, HAULPLAN_WEBHOOK_URL=hook.url) as second:
            assert state(cut_off) in ("CANCELLED", "CRASHED")
            eventually(lambda: any(m["flow"] == "yearly" for m in hook.messages))
            assert state(lost) == "CRASHED"
            assert_stops_cleanly(second, signal.SIGINT)


def leave_running(api, workspace):
    """What a power cut leaves on the server: a run that never said how it ended."""
    flow = ask(api, "flows/name/yearly")["id"]
    run = {"flow_id": flow, "parameters": {"workspace": str(workspace)}}
    run["state"] = {"type": "RUNNING"}
    return ask(api, "flow_runs/", run)["id"]


def test_a_schedule_that_cannot_fall_due_is_refused(serving, tmp_path):
    (tmp_path / "haulplan.toml").write_text('[schedules]\nnightly = "2 am"\nyearly = "0 6 31 2 *"')

    with serving(tmp_path, "--port", free_port()) as process:
        assert process.wait() == 2

    assert "schedules.nightly: found '2 am', expected a cron" in process.said()
    assert "schedules.yearly: found '0 6 31 2 *'" in process.said()


def test_a_taken_port_is_refused(serving, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        with serving(short_of_diesel(tmp_path), "--port", port) as process:
            assert process.wait() == 2

    assert f"--port: found '{port}', expected a free port" in process.said()


def test_a_server_that_does_not_answer_is_named_without_its_password(serving, tmp_path):
    place = f"127.0.0.1:{free_port()}/api"

    with serving(short_of_diesel(tmp_path), PREFECT_API_URL=f"http://me:pw@{place}") as process:
        assert process.wait() == 1

    assert f"Prefect's server at http://{place} does not answer" in process.said()
    assert "Traceback" not in process.said()
