"""Telling both the terminal and Prefect's UI what is going on."""

import logging
import re
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, cast
from uuid import UUID

import httpx
from prefect import get_client, get_run_logger
from prefect.artifacts import create_markdown_artifact, create_progress_artifact
from prefect.client.schemas.actions import ArtifactUpdate

from haulplan.execution import StageReport
from haulplan.text import counted

_terminal = logging.getLogger("haulplan")
_MOST_SOLVES_PER_STAGE = 8


def report_progress(message: str) -> None:
    _terminal.info("%s", message)
    get_run_logger().info("%s", message)


def report_warnings(messages: list[str]) -> None:
    """The terminal gets these in the run's summary."""
    for message in messages:
        get_run_logger().warning("%s", message)


def report_problem(message: str, run_logger: "logging.LoggerAdapter[Any] | None" = None) -> None:
    """A warning that comes too late for the summary."""
    _terminal.warning("%s", message)
    (run_logger or get_run_logger()).warning("%s", message)


@contextmanager
def progress_bar(flow: str, steps: Sequence[str]) -> Iterator[Callable[[str], None]]:
    """Yield a function to call, from any thread, as each step ends."""
    left, lock = list(steps), threading.Lock()
    # A bar that cannot be shown or moved is no reason to lose the run.
    bar = None
    with suppress(httpx.HTTPError):
        bar = cast(UUID, create_progress_artifact(0.0, f"{flow}-progress", _waiting_for(left)))
    with get_client(sync_client=True) as client:

        def done(step: str) -> None:
            if bar is None:
                return
            with lock, suppress(Exception):
                left.remove(step)
                percent = 100 * (1 - len(left) / len(steps))
                change = ArtifactUpdate(data=round(percent), description=_waiting_for(left))
                client.update_artifact(bar, change)

        yield done


def _waiting_for(steps: Sequence[str]) -> str:
    return f"Still to finish: {', '.join(steps)}" if steps else "All steps are done"


def attach_solver_gaps(flow: str, reports: Sequence[StageReport]) -> None:
    """Each stage's solves, those furthest from a proof first."""
    lines = [f"{'stage':<12}{'status':<12}{'gap':>7}{'seconds':>9}  part"]
    for report in reports:
        solves = sorted(report.solves, key=lambda s: (s.status == "optimal", -(s.gap or 0)))
        for solve in solves[:_MOST_SOLVES_PER_STAGE]:
            gap = "" if solve.gap is None else f"{solve.gap:.2%}"
            lines.append(
                f"{report.stage:<12}{solve.status:<12}{gap:>7}{solve.seconds:>9.1f}  {solve.part}"
            )
        if hidden := len(solves[_MOST_SOLVES_PER_STAGE:]):
            lines.append(f"{'':<12}and {counted(hidden, 'more row')} in the solves table")
    attach_text(f"{flow}-solver-gaps", "Solvers' status and gaps", "\n".join(lines))


def attach_text(key: str, description: str, text: str) -> None:
    """Keep text with the run, fenced so that users' ids never render as Markdown or HTML."""
    longest_run = max(map(len, re.findall("`+", text)), default=0)
    fence = "`" * max(3, longest_run + 1)
    try:
        create_markdown_artifact(f"{fence}\n{text}\n{fence}", key=key, description=description)
    except httpx.HTTPError as error:
        # It must neither hide the input's faults nor fail a run that is already published.
        report_problem(f"Prefect's server did not take {key} ({type(error).__name__})")
