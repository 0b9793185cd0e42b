import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import httpx
import pytest
from hypothesis import HealthCheck, settings

from haulplan.cli import main
from tests.helpers import copy_case, free_port
from tests.waiting import ask, eventually

settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

BIN = Path(sys.executable).parent


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests share a worker and its fixtures; all Prefect tests share one server.

    A test that starts a flow of its own is slow.
    """
    for item in items:
        group = "prefect" if "prefect_env" in item.fixturenames else item.nodeid.split("::")[0]
        # Two workers would each compile the search.
        group = "tours" if group.startswith("tests/tours/") else group
        if "shell" in item.fixturenames and "example_runs" not in item.fixturenames:
            item.add_marker(pytest.mark.slow)
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture
def haulplan(capsys):
    """The command line, in this process."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        captured = capsys.readouterr()
        return SimpleNamespace(status=status, out=captured.out, err=captured.err)

    return run


@pytest.fixture
def case(tmp_path):
    """A small workspace with routes, rates and a budget, free to change."""
    return copy_case("rates-itemised", tmp_path)


@pytest.fixture(scope="session")
def prefect_env(tmp_path_factory):
    """The environment of a real Prefect server on loopback, with a home of its own."""
    port = free_port()
    home = tmp_path_factory.mktemp("prefect")
    env = {k: v for k, v in os.environ.items() if not k.startswith("PREFECT_")} | {
        "PREFECT_HOME": str(home),
        "PREFECT_API_URL": f"http://127.0.0.1:{port}/api",
        "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
        "DO_NOT_TRACK": "1",
        "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}",
    }
    command = ["prefect", "server", "start", "--no-ui", "--port", str(port)]
    with (home / "server.log").open("w") as log:
        server = subprocess.Popen(command, env=env, stdout=log, stderr=log)

    def is_up():
        assert server.poll() is None, (home / "server.log").read_text()
        with suppress(httpx.TransportError):
            return ask(env["PREFECT_API_URL"], "health")

    try:
        eventually(is_up, within_s=300, every_s=0.5)
        yield env
    finally:
        server.kill()
        server.wait()


@pytest.fixture(scope="session")
def shell(prefect_env):
    """Run a command in a process of its own, against the test's Prefect server."""

    def run(*arguments, cwd=None):
        env = prefect_env | ({"PWD": str(cwd)} if cwd else {})
        done = subprocess.run(
            [str(argument) for argument in arguments],
            env=env,
            cwd=cwd,
            capture_output=True,
            text=True,
            timeout=500,
        )
        return SimpleNamespace(status=done.returncode, out=done.stdout, err=done.stderr)

    return run


@pytest.fixture(scope="session")
def prefect_api(prefect_env):
    """Read objects back from the server: `prefect_api("flow_runs", flows={...})`."""

    def read(kind, **filters):
        return ask(prefect_env["PREFECT_API_URL"], f"{kind}/filter", filters)

    return read


@pytest.fixture(scope="session")
def example_runs(shell, tmp_path_factory):
    """The example workspace after both flows, with what each printed."""
    workspace = tmp_path_factory.mktemp("example")
    assert shell("haulplan", "init", cwd=workspace).status == 0
    results = {
        flow: shell("haulplan", "run", flow, cwd=workspace) for flow in ("yearly", "nightly")
    }
    for result in results.values():
        assert result.status == 0, result.err
    return SimpleNamespace(workspace=workspace, **results)
