"""Starting a Prefect flow from the command line."""

import importlib
import logging
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from haulplan.workspace import Workspace

_log = logging.getLogger("haulplan")


def run_flow(
    name: str, workspace: Workspace, scenario: str | None, overrides: dict[str, Any]
) -> Path:
    # The command prints its own progress and errors. Prefect's logs still reach its server.
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    _log.info("starting Prefect")
    flow = getattr(importlib.import_module(f"haulplan.flows.{name}"), name)
    _wait_for_server()
    return Path(flow(str(workspace.root), scenario, overrides))


def _wait_for_server() -> None:
    """A temporary server takes seconds to start, and so does an import: overlap the two."""
    from prefect import get_client
    from prefect.settings import get_current_settings

    from haulplan.errors import HaulplanError
    from haulplan.intake.great_expectations_setup import import_great_expectations

    def health_error() -> Exception | None:
        with get_client(sync_client=True) as client:
            return client.api_healthcheck()

    with ThreadPoolExecutor(1) as background:
        waiting = background.submit(health_error)
        import_great_expectations()
        if error := waiting.result():
            address = get_current_settings().api.url or "its temporary address"
            raise HaulplanError(
                f"Prefect's server does not answer at {address} ({error}). "
                "Start it, or unset PREFECT_API_URL to use a temporary one."
            )
