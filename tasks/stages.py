"""The task that runs a stage, and the tasks that show its parallel parts."""

from concurrent.futures import Future
from contextlib import nullcontext
from functools import partial

from haulplan.tasks.reporting import report_progress, report_warnings
from haulplan.tasks.retrying import retried_task
from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.futures import PrefectFuture, wait

from haulplan.catalog import STAGES
from haulplan.errors import HaulplanError
from haulplan.execution import StageReport
from haulplan.running.processes import StageProcesses
from haulplan.running.reuse import Reuse
from haulplan.settings import Settings
from haulplan.stage import Frames
from haulplan.store.attempts import is_under_way
from haulplan.store.backfills import is_backfill
from haulplan.store.drafts import Draft
from haulplan.store.previous import previous_tables


@retried_task
def solve_stage(
    name: str, draft: Draft, settings: Settings, processes: StageProcesses | None = None
) -> StageReport:
    """On another machine it gets no `processes`, and starts one that stops if the run does."""
    if not draft.folder.is_dir():
        raise HaulplanError(
            f"The {name} stage cannot see {draft.workspace.root}. "
            "Every Dask worker needs the workspace at that path."
        )
    is_wanted = partial(is_under_way, draft.workspace, draft.run_id)
    stage = STAGES[name]
    previous = {} if is_backfill(draft, settings) else previous_tables(draft.workspace, stage)
    with nullcontext(processes) if processes else StageProcesses(is_wanted) as its_processes:
        compute = partial(_compute, name, draft, settings, previous, its_processes)
        report = Reuse(draft, settings).stage(stage, compute, previous=previous)
    report_warnings(report.notices + report.failures)
    report_progress(report.progress_line)
    return report


def _compute(
    name: str, draft: Draft, settings: Settings, previous: Frames, processes: StageProcesses
) -> StageReport:
    parts: list[PrefectFuture[None]] = []

    def show_part(part: str, ended: Future[None]) -> None:
        parts.append(solve_part.with_options(name=f"{name}: {part}").submit(ended))

    on_start = partial(report_progress, f"{name}: started")
    try:
        return processes.run(name, draft.folder, settings, previous, on_start, show_part)
    finally:
        wait(parts)


@task(cache_policy=NO_CACHE, persist_result=False)
def solve_part(ended: Future[None]) -> None:
    """Stands in the UI for a part, which is solved in its stage's process."""
    ended.result()
