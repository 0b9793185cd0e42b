"""Starting a Prefect flow from the command line."""

import gc
import importlib
import logging
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from haulplan.cli.server_check import check_server
from haulplan.errors import Terminated
from haulplan.running.temporary_server import TemporaryServer
from haulplan.workspace import Workspace

_TO_SEND_RECORDS_S = 10
_IMPORTED_ON_FIRST_USE = (
    *("fastapi.encoders", "pandas", "prefect.flow_engine", "prefect.task_engine"),
    *("prefect.utilities.visualization", "pyarrow.dataset"),
)

_log = logging.getLogger("haulplan")


def run_flow(
    name: str,
    workspace: Workspace,
    scenario: str | None,
    overrides: dict[str, Any],
    **parameters: Any,
) -> Path:
    # The command prints its own progress and errors. Prefect's logs still reach its server.
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    importlib.import_module("haulplan.flows")  # Its defaults hold for the server too.
    with _ending_cleanly_on_sigterm(), ExitStack() as prefect:
        # First of all, as it takes longest. A profile may yet turn out to name a server.
        has_server = os.environ.get("PREFECT_API_URL")
        server = None if has_server else prefect.enter_context(TemporaryServer())
        from haulplan.monitoring.alerts import alerting_failure
        from haulplan.running.reuse import starts_cold
        from haulplan.settings_file import load_settings
        from haulplan.store.attempts import noting_failure

        alerting = partial(alerting_failure, workspace, name, scenario, overrides)
        noting = partial(noting_failure, workspace, name, scenario)
        with alerting():
            workspace.require_inputs()
            with noting():
                # This would fail inside the flow too, but only after Prefect's slow start.
                load_settings(workspace, scenario, overrides)
                _log.info("starting Prefect")
                flow = _import_flow(name, starts_cold(workspace, parameters.get("fresh", False)))
                prefect.enter_context(_connected(server))
        from haulplan.cli.flow_call import call_flow

        root = str(workspace.root)
        return call_flow(flow, alerting, noting, root, scenario, overrides, **parameters)


def _import_flow(name: str, will_validate: bool) -> Any:
    """With the slow libraries that it will need, while the server starts."""
    from haulplan.intake.great_expectations_setup import import_great_expectations

    gc.disable()  # The imports make little garbage, and the search for it is slow.
    try:
        flow = getattr(importlib.import_module(f"haulplan.flows.{name}"), name)
        for library in _IMPORTED_ON_FIRST_USE:
            importlib.import_module(library)
        if will_validate:
            import_great_expectations()
    finally:
        gc.freeze()
        gc.enable()
    return flow


@contextmanager
def _connected(server: TemporaryServer | None) -> Iterator[None]:
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker
    from prefect.settings import get_current_settings, temporary_settings

    if address := get_current_settings().api.url:
        if server:
            server.stop()
        check_server(address)
        yield
        return
    assert server
    with temporary_settings({"api.url": server.api_url()}):
        try:
            yield
        finally:
            APILogWorker.drain_all(timeout=_TO_SEND_RECORDS_S)
            EventsWorker.drain_all(timeout=_TO_SEND_RECORDS_S)


@contextmanager
def _ending_cleanly_on_sigterm() -> Iterator[None]:
    def terminate(*_: object) -> None:
        raise Terminated

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, terminate)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
