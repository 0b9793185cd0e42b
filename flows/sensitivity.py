"""The sensitivity flow."""

import time
from typing import Any

from haulplan.flows.graph import for_one_day, run_stages
from haulplan.tasks.cancellation import raise_if_cancelled
from haulplan.tasks.intake import ingest, validate
from haulplan.tasks.placement import Placement, placement
from haulplan.tasks.publish import publish
from haulplan.tasks.reporting import report_progress
from haulplan.tasks.sensitivity import plan_sweeps, solve_point
from prefect import flow
from prefect.utilities.annotations import opaque

from haulplan.errors import PartialResultError
from haulplan.execution import worker_count
from haulplan.running.reuse import Reuse
from haulplan.running.settings import ExecutionSettings
from haulplan.sensitivity.choosing import choose_sweeps, goal_of
from haulplan.sensitivity.concluding import conclude_study
from haulplan.sensitivity.planning import require_stages
from haulplan.sensitivity.points import SEEDED_STAGES, Point
from haulplan.sensitivity.solving import Base
from haulplan.sensitivity.tabulating import Solved
from haulplan.settings_file import load_settings
from haulplan.store.drafts import drafting
from haulplan.workspace import Workspace

_LOOK_EVERY_S = 0.05
_ASK_SERVERS_EVERY_S = 3.0
_POINTS_BETWEEN_COUNTS = 5


@flow(name="sensitivity", persist_result=False)
def sensitivity(
    workspace: str = ".",
    scenario: str | None = None,
    overrides: dict[str, Any] | None = None,
    sweeps: list[str] | None = None,
    fresh: bool = False,
) -> str:
    """Vary inputs and settings one at a time, and publish how far the results move.

    Args:
        workspace: Folder that holds `data/raw/`. In a deployment, give an absolute path.
        scenario: A scenario in `haulplan.toml`, to sweep round in place of the base.
        overrides: Settings by dotted key, such as `{"sensitivity.factors": [0.8, 1.2]}`.
        sweeps: Presets, sweeps in `haulplan.toml`, columns or settings. Default: all sweeps.
        fresh: Reuse nothing from earlier runs.

    Returns:
        The published run's folder.
    """
    started, root = time.perf_counter(), Workspace.at(workspace)
    with drafting(root, "sensitivity", scenario, fresh) as draft:
        settings = for_one_day(load_settings(root, scenario, overrides), None)
        requests = choose_sweeps(settings, sweeps or [])
        Reuse(draft, settings).cache.trim()
        with placement(draft, settings) as place:
            intake = ingest(draft, settings, goal_of(requests))
            require_stages(intake)
            intake = validate(draft, intake, settings)
            study = plan_sweeps(requests, intake, draft, settings)
            shared = {report.stage: report for report in run_stages(study.shared_stages, place)}
            base = Base(draft.folder, settings, intake, shared)
            solved = _solve_points(study.points, base, place)
        report = conclude_study(study, base, solved, time.perf_counter() - started)
        outcome = publish(draft, settings, intake, [report])
    if outcome.failures:
        raise PartialResultError(draft.published_folder, outcome.failures)
    return str(draft.published_folder)


def _solve_points(points: list[Point], base: Base, place: Placement) -> Solved:
    """Each point under way has a copy of the tables, so only one waits for a core at a time."""
    is_on_dask = base.settings.of(ExecutionSettings).dask_scheduler is not None
    most_at_once = len(points) if is_on_dask else worker_count(base.settings) + 1
    # The long searches start first, so that no core idles at the end.
    waiting = sorted(
        range(len(points)), key=lambda n: set(SEEDED_STAGES).isdisjoint(points[n].stages)
    )
    running, readings, asked_at = dict[int, Any](), {}, time.monotonic()
    while waiting or running:
        while waiting and len(running) < most_at_once:
            point = points[number := waiting.pop(0)]
            running[number] = place.submit(
                point.name, [], solve_point, point=opaque(point), base=opaque(base)
            )
        time.sleep(_LOOK_EVERY_S)
        if time.monotonic() - asked_at > _ASK_SERVERS_EVERY_S:
            raise_if_cancelled()
            place.raise_if_lost()
            asked_at = time.monotonic()
        for number in [n for n, future in running.items() if future.wrapped_future.done()]:
            readings[number] = place.collect(points[number].name, running.pop(number)).readings
            if len(readings) % _POINTS_BETWEEN_COUNTS == 0:
                report_progress(f"sweeps: {len(readings):,} of {len(points):,} points done")
    return [(point, readings[number]) for number, point in enumerate(points)]
