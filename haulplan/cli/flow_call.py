"""Calling a flow so that its own outcome stands, even if Prefect's server fails under it."""

import copy
import functools
import logging
import queue
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any

import httpx
from prefect.events.worker import EventsWorker
from prefect.exceptions import Abort

from haulplan.errors import HaulplanError, StoppedError

_log = logging.getLogger("haulplan")

Telling = Callable[[], AbstractContextManager[None]]


def call_flow(
    flow: Any, alerting: Telling, noting: Telling, *arguments: object, **parameters: object
) -> Path:
    """`alerting` and `noting` tell of a failure that the flow had no chance to."""
    outcomes: list[str | Exception] = []
    try:
        return Path(_recording(flow, outcomes)(*arguments, **parameters))
    except Abort as abort:
        raise StoppedError(str(abort)) from None
    except (httpx.HTTPError, RuntimeError) as error:
        # Prefect's check of the server's version wraps the error.
        cause = error if isinstance(error, httpx.HTTPError) else error.__cause__
        if not isinstance(cause, httpx.HTTPError):
            raise
        problem = f"Prefect's server {_what_it_did(cause)}"
    _drop_unsent_events()
    if not outcomes:
        with alerting(), noting():
            raise HaulplanError(
                f"{problem}, so the run could not start. See that it is up, and that its "
                "database has room: by default that is in ~/.prefect."
            )
    _log.warning("%s, so it does not show how this run ended", problem)
    if isinstance(outcome := outcomes[-1], Exception):
        with alerting():
            raise outcome
    return Path(outcome)


def _recording(flow: Any, outcomes: list[str | Exception]) -> Any:
    function, recording = flow.fn, copy.copy(flow)

    @functools.wraps(function)
    def record(*arguments: object, **parameters: object) -> object:
        try:
            outcomes.append(function(*arguments, **parameters))
        except Exception as error:
            outcomes.append(error)
            raise
        return outcomes[-1]

    recording.fn = record
    return recording


def _drop_unsent_events() -> None:
    """On exit Prefect would spend seven seconds on each, and it has no public way to give up."""
    with suppress(AttributeError, queue.Empty):
        for worker in list(EventsWorker._instances.values()):  # type: ignore[misc]
            while isinstance(worker, EventsWorker):
                worker._queue.get_nowait()
                worker._queue.task_done()


def _what_it_did(error: httpx.HTTPError) -> str:
    if isinstance(error, httpx.HTTPStatusError):
        return f"answered with status {error.response.status_code}"
    return "stopped answering"
