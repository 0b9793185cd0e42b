"""The graph that every flow shares: intake, each stage as soon as it can start, publishing."""

import datetime
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from haulplan.tasks.cancellation import raise_if_cancelled
from haulplan.tasks.intake import ingest, validate
from haulplan.tasks.placement import Placement, StageFuture, placement
from haulplan.tasks.publish import publish
from haulplan.tasks.reporting import progress_bar

from haulplan.catalog import STAGES, upstream
from haulplan.errors import PartialResultError
from haulplan.execution import StageReport
from haulplan.running.reuse import Reuse, starts_cold
from haulplan.running.steady_input import InputStamps
from haulplan.settings import Settings
from haulplan.settings_file import load_settings
from haulplan.store.drafts import drafting
from haulplan.text import listed
from haulplan.workspace import Workspace

_LOOK_EVERY_S = 0.05
_ASK_SERVERS_EVERY_S = 3.0


def run_graph(
    flow: str,
    workspace_dir: str,
    scenario: str | None,
    overrides: dict[str, Any] | None,
    *,
    date: datetime.date | None = None,
    fresh: bool = False,
) -> str:
    workspace = Workspace.at(workspace_dir)
    with drafting(workspace, flow, scenario, fresh, is_dated=date is not None) as draft:
        settings = for_one_day(load_settings(workspace, scenario, overrides), date)
        Reuse(draft, settings).cache.trim()
        with placement(draft, settings) as place:
            intake = ingest(draft, settings)
            stamps = InputStamps(workspace, settings)
            if not intake.faults and starts_cold(workspace, fresh):
                place.prepare(intake.stages)
            intake = validate(draft, intake, settings)
            with progress_bar(flow, [*intake.stages, "publish"]) as done:
                reports = run_stages(intake.stages, place, done)
                if changed := listed(stamps.changed_files()):
                    intake.notices.append(f"{changed}: changed after this run had read its input")
                raise_if_cancelled()
                outcome = publish(draft, settings, intake, reports)
                done("publish")
    if outcome.failures:
        raise PartialResultError(draft.published_folder, outcome.failures)
    return str(draft.published_folder)


def for_one_day(settings: Settings, date: datetime.date | None) -> Settings:
    """Fix the planning date, or it could change at midnight between two stages."""
    day = date or settings.general.today
    return replace(settings, general=settings.general.model_copy(update={"planning_date": day}))


def run_stages(
    names: list[str], place: Placement, done: Callable[[str], None] = lambda name: None
) -> list[StageReport]:
    """After a failure, the stages that do not need it still finish, for the next run to reuse."""
    before = {name: [n for n in upstream(STAGES[name]) if n in names] for name in names}
    futures: dict[str, StageFuture] = {}
    reports: dict[str, StageReport] = {}
    errors: dict[str, Exception] = {}
    asked_at = time.monotonic()
    while True:
        for name in names:
            if name not in futures and all(other in reports for other in before[name]):
                futures[name] = place.submit(name, [futures[other] for other in before[name]])
        if not (running := futures.keys() - {*reports, *errors}):
            break
        time.sleep(_LOOK_EVERY_S)
        if time.monotonic() - asked_at > _ASK_SERVERS_EVERY_S:
            raise_if_cancelled()
            place.raise_if_lost()
            asked_at = time.monotonic()
        for name in running:
            try:
                if futures[name].wrapped_future.done():
                    reports[name] = place.collect(name, futures[name])
                    done(name)
            except Exception as error:
                errors[name] = error
    if errors:
        raise errors[min(errors, key=names.index)]
    return [reports[name] for name in names]
