"""The graph that every flow shares: intake, each stage as soon as it can start, publishing."""

import datetime
from typing import Any

from haulplan.tasks.intake import ingest, validate
from haulplan.tasks.publish import publish
from haulplan.tasks.stages import solve_stage
from prefect.futures import PrefectFuture, wait

from haulplan.catalog import STAGES, upstream
from haulplan.errors import PartialResultError
from haulplan.execution import StageReport
from haulplan.settings_file import load_settings
from haulplan.store.publish import drafting
from haulplan.workspace import Workspace


def run_graph(
    flow: str,
    workspace_dir: str,
    scenario: str | None,
    overrides: dict[str, Any] | None,
    *,
    date: datetime.date | None = None,
    fresh: bool = False,
) -> str:
    if date:
        overrides = {**(overrides or {}), "planning_date": date}
    workspace = Workspace.at(workspace_dir)
    settings = load_settings(workspace, scenario, overrides)
    with drafting(workspace, flow) as draft:
        intake = validate(draft, ingest(draft, settings), settings)

        futures: dict[str, PrefectFuture[StageReport]] = {}
        for name in intake.stages:
            before = [futures[other] for other in upstream(STAGES[name]) if other in futures]
            task = solve_stage.with_options(name=name)
            futures[name] = task.submit(name, draft, settings, wait_for=before, return_state=False)
        # No stage may still be writing when a failure removes the draft.
        wait(list(futures.values()))
        reports = [future.result() for future in futures.values()]

        outcome = publish(draft, settings, intake, reports, wait_for=list(futures.values()))
    if outcome.failures:
        raise PartialResultError(draft.published_folder, outcome.failures)
    return str(draft.published_folder)
