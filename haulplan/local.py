"""`check` and `solve`: the pipeline in this process, without Prefect, publishing nothing."""

import logging
import tempfile
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from haulplan.catalog import STAGES
from haulplan.execution import read_stage_tables, run_stage, worker_count
from haulplan.intake.great_expectations_setup import import_great_expectations
from haulplan.intake.pipeline import Intake, ingest, validate_tables
from haulplan.intake.sql_checks import has_upstream_checks, stages_checked_against
from haulplan.outcome import Outcome, conclude
from haulplan.parallel import Workers
from haulplan.selection import Goal, select_stages
from haulplan.settings import Settings
from haulplan.settings_file import load_settings
from haulplan.store.previous import previous_tables
from haulplan.workspace import Workspace

_log = logging.getLogger("haulplan")


def check_workspace(
    workspace: Workspace, scenario: str | None, overrides: Mapping[str, Any] | None
) -> Intake:
    settings = load_settings(workspace, scenario, overrides)
    with _validated(workspace, Goal.everything(), settings) as (folder, intake):
        done: set[str] = set()
        for name in filter(has_upstream_checks, intake.stages):
            needed = tuple(
                other for other in stages_checked_against(name) if other in intake.stages
            )
            for stage in select_stages(Goal(needed, may_skip=False), intake.inputs).stages:
                if stage.name not in done:
                    run_stage(stage, folder, settings, Workers(worker_count(settings)))
                    done.add(stage.name)
            read_stage_tables(STAGES[name], folder, settings)
    return intake


@contextmanager
def solved(
    stage: str, workspace: Workspace, scenario: str | None, overrides: Mapping[str, Any] | None
) -> Iterator[tuple[list[Path], Outcome]]:
    """Yield the result files, which last until the block ends."""
    goal = Goal.stage(stage)
    settings = load_settings(workspace, scenario, overrides)
    with _validated(workspace, goal, settings) as (folder, intake):
        inputs = set(folder.iterdir())
        reports, workers = [], Workers(worker_count(settings))
        for name in intake.stages:
            _log.info("%s: started", name)
            previous = previous_tables(workspace, STAGES[name])
            reports.append(run_stage(STAGES[name], folder, settings, workers, previous))
            _log.info("%s: done in %.1f s", name, reports[-1].seconds)
        outcome = conclude(intake, reports, folder)
        yield sorted(set(folder.iterdir()) - inputs), outcome


@contextmanager
def _validated(
    workspace: Workspace, goal: Goal, settings: Settings
) -> Iterator[tuple[Path, Intake]]:
    with tempfile.TemporaryDirectory(prefix="haulplan-") as scratch:
        folder = Path(scratch)
        _log.info("reading and validating the tables")
        with ThreadPoolExecutor(1) as background:
            # The import takes seconds, which large tables would otherwise add to their own.
            if workspace.raw_dir.is_dir():
                background.submit(import_great_expectations)
            intake = ingest(workspace, goal, folder, settings)
        validate_tables(intake, folder, settings)
        intake.raise_faults()
        yield folder, intake
