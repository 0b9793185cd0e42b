"""The task that runs a stage, and the tasks for its parallel parts."""

import threading
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import loky
from haulplan.tasks.reporting import report_progress, report_warnings
from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.futures import wait
from prefect.utilities.annotations import opaque

from haulplan.catalog import STAGES
from haulplan.execution import StageReport, run_stage, worker_count
from haulplan.parallel import Outcome, Part, Workers
from haulplan.settings import Settings
from haulplan.store.previous import previous_tables
from haulplan.store.publish import Draft


@task(cache_policy=NO_CACHE, persist_result=False)
def solve_stage(name: str, draft: Draft, settings: Settings) -> StageReport:
    report_progress(f"{name}: started")
    workers = TaskWorkers(worker_count(settings), name)
    report = run_stage(
        STAGES[name],
        draft.folder,
        settings,
        workers,
        previous_tables(draft.workspace, STAGES[name]),
    )
    report_warnings(report.notices + report.failures)
    report_progress(f"{name}: done in {report.seconds:.1f} s")
    return report


@task(cache_policy=NO_CACHE, persist_result=False)
def solve_part(function: Callable[[Any], Any], part: Any, count: int, holds_gil: bool) -> Any:
    with _worker_slots(count):
        if holds_gil:
            # In a thread, such a call would starve Prefect's heartbeats and every other stage.
            return loky.get_reusable_executor(count).submit(function, part).result()
        return function(part)


@cache
def _worker_slots(count: int) -> threading.Semaphore:
    """Shared by all stages, so that together they use no more cores than allowed."""
    return threading.Semaphore(count)


class TaskWorkers(Workers):
    """Makes each part of a stage its own Prefect task."""

    def __init__(self, count: int, stage: str) -> None:
        super().__init__(count)
        self._stage = stage

    def map(
        self,
        function: Callable[[Part], Outcome],
        parts: Mapping[str, Part],
        *,
        holds_gil: bool = False,
    ) -> list[Outcome]:
        futures = [
            solve_part.with_options(name=f"{self._stage}: {name}").submit(
                opaque(function), opaque(part), self.count, holds_gil, return_state=False
            )
            for name, part in parts.items()
        ]
        wait(futures)
        return [future.result() for future in futures]
