"""`haulplan serve`: starting, watching and stopping Prefect's server and the flows' runner."""

import asyncio
import importlib
import logging
import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from haulplan.cli.server_check import check_server, without_password
from haulplan.errors import Fault, HaulplanError, InputError
from haulplan.running.tether import Tethered
from haulplan.settings_file import load_settings
from haulplan.workspace import Workspace

_log = logging.getLogger("haulplan")

_LOOPBACK, _DEFAULT_PORT = "127.0.0.1", 4200
_TO_START_S, _TO_STOP_S = 600, 30
_STOP_SIGNALS = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n)]
_Children = dict[str, subprocess.Popen[bytes]]


class _Stop(BaseException):
    """The way that serving is meant to end."""


def serve(workspace: Workspace, port: int | None, name: str) -> None:
    workspace.require_inputs()
    settings = load_settings(workspace)
    if not re.fullmatch(r"[\w-]*", name):
        raise InputError([Fault("--name", "letters, digits, - and _", value=name)])
    with _until_stopped(), ExitStack() as running:
        importlib.import_module("haulplan.flows")  # It sets what Prefect reads on import.
        from prefect.settings import get_current_settings

        from haulplan.cli.schedules import schedule_lines

        logging.getLogger().handlers.clear()  # Prefect's would repeat each of our lines.
        lines = asyncio.run(schedule_lines(settings))
        children: _Children = {}
        api_url = get_current_settings().api.url if port is None else None
        api_url = api_url or _start_server(port, running, children)
        check_server(api_url)
        _start_runner(workspace, name, api_url, running, children)
        heading = f"Serving {workspace.root} at {without_password(api_url).removesuffix('/api')}"
        print(heading, *lines, "Stop with Ctrl-C.", sep="\n", flush=True)
        _watch(children, until=lambda: False)


@contextmanager
def _until_stopped() -> Iterator[None]:
    def stop(*_: object) -> None:
        for number in _STOP_SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        _log.info("stopping")
        raise _Stop

    before = {number: signal.getsignal(number) for number in _STOP_SIGNALS}
    for number, handler in before.items():
        if (number.name, handler) != ("SIGHUP", signal.SIG_IGN):  # As under nohup.
            signal.signal(number, stop)
    try:
        with suppress(_Stop):
            yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _start_server(port: int | None, running: ExitStack, children: _Children) -> str:
    port = _DEFAULT_PORT if port is None else port
    _require_free(port)
    api_url = f"http://{_LOOPBACK}:{port}/api"
    _log.info("starting Prefect's server")
    command = ["prefect", "server", "start", "--host", _LOOPBACK, "--port", str(port), "--ui"]
    children["Prefect's server"] = running.enter_context(
        _module(command, {"PREFECT_API_URL": api_url}, subprocess.DEVNULL)
    )
    _watch(children, until=lambda: _is_listening(port), within_s=_TO_START_S)
    return api_url


def _require_free(port: int) -> None:
    if not 0 < port < 2**16:
        raise InputError([Fault("--port", "a port from 1 to 65535", value=str(port))])
    try:
        socket.create_server((_LOOPBACK, port)).close()
    except OSError as error:
        expected = (
            f"a free port ({os.strerror(error.errno or 0).lower()}); choose another, "
            "or set PREFECT_API_URL to use a server that runs there"
        )
        raise InputError([Fault("--port", expected, value=str(port))]) from None


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((_LOOPBACK, port)) == 0


def _start_runner(
    workspace: Workspace, name: str, api_url: str, running: ExitStack, children: _Children
) -> None:
    _log.info("deploying the flows")
    ready = Path(running.enter_context(tempfile.TemporaryDirectory(prefix="haulplan-")), "ready")
    command = ["haulplan.flows.serving", str(workspace.root), name, str(ready)]
    children["The runner of the flows"] = running.enter_context(
        _module(command, {"PREFECT_API_URL": api_url}, None)
    )
    _watch(children, until=ready.exists, within_s=_TO_START_S)


@contextmanager
def _module(
    command: list[str], variables: Mapping[str, str], stdout: int | None
) -> Iterator[subprocess.Popen[bytes]]:
    child = Tethered(
        [sys.executable, "-P", "-m", *command],
        env={**os.environ, **variables},
        stdin=subprocess.DEVNULL,
        stdout=stdout,
    )
    try:
        yield child.process
    finally:
        # Asked alone first, the runner stops its runs in order and records how they ended.
        child.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            child.process.wait(_TO_STOP_S)
        child.stop()


def _watch(children: _Children, until: Callable[[], bool], within_s: float = float("inf")) -> None:
    deadline = time.monotonic() + within_s
    while not until():
        for what, child in children.items():
            if (status := child.poll()) is not None:
                raise HaulplanError(f"{what} stopped, with status {status}, so serving has ended.")
        if time.monotonic() > deadline:
            raise HaulplanError(f"{list(children)[-1]} did not start in {within_s:g} s.")
        time.sleep(0.2)
