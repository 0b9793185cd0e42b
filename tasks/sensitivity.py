"""The tasks of a sensitivity run."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from haulplan.tasks.reporting import report_progress, report_warnings
from haulplan.tasks.retrying import retried_task

from haulplan.catalog import STAGES
from haulplan.execution import StageReport
from haulplan.intake.pipeline import Intake
from haulplan.running.processes import StageProcesses
from haulplan.running.reuse import Reuse
from haulplan.sensitivity import planning, solving
from haulplan.sensitivity.choosing import Request
from haulplan.sensitivity.points import Point, Reading, Study
from haulplan.settings import Settings
from haulplan.store.attempts import is_under_way
from haulplan.store.drafts import Draft
from haulplan.store.previous import previous_tables
from haulplan.text import counted, listed


@dataclass(frozen=True)
class PointReport:
    readings: dict[str, Reading]
    progress_line: str


@retried_task
def plan_sweeps(
    requests: Sequence[Request], intake: Intake, draft: Draft, settings: Settings
) -> Study:
    study = planning.plan_study(requests, intake, draft.folder, settings)
    report_warnings(study.notices)
    report_progress(f"sweeps: {counted(len(study.points), 'point')} to solve")
    return study


@retried_task
def solve_point(
    name: str,
    draft: Draft,
    settings: Settings,
    processes: StageProcesses | None = None,
    *,
    point: Point,
    base: solving.Base,
) -> PointReport:
    """On another machine it gets no `processes`, and starts one that stops if the run does."""
    is_wanted = partial(is_under_way, draft.workspace, draft.run_id)
    with nullcontext(processes) if processes else StageProcesses(is_wanted) as its_processes:
        readings = solving.solve_point(point, base, partial(_run_stage, draft, its_processes))
    statuses = dict.fromkeys(reading.status for reading in readings.values())
    report = PointReport(readings, f"{name}: {listed(statuses)}")
    report_progress(report.progress_line)
    return report


def _run_stage(
    draft: Draft, processes: StageProcesses, name: str, folder: Path, settings: Settings
) -> StageReport:
    previous = previous_tables(draft.workspace, STAGES[name])
    compute = partial(processes.run, name, folder, settings, previous)
    # A kept plan may have had another warm start, and so an advantage over the other steps.
    if STAGES[name].reads_previous:
        return compute()
    return Reuse(draft, settings).stage(STAGES[name], compute, folder)
