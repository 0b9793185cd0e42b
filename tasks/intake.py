"""Tasks that read and validate the input tables."""

from copy import deepcopy

from haulplan.tasks.reporting import attach_text, report_progress, report_warnings
from haulplan.tasks.retrying import retried_task

from haulplan.errors import InputError
from haulplan.intake import pipeline
from haulplan.intake.pipeline import Intake
from haulplan.running.reuse import Reuse
from haulplan.running.steady_input import ingest_steadily
from haulplan.selection import Goal
from haulplan.settings import Settings
from haulplan.store.backfills import is_backfill, leave_out_current_plan
from haulplan.store.drafts import Draft
from haulplan.text import counted


@retried_task
def ingest(draft: Draft, settings: Settings, goal: Goal | None = None) -> Intake:
    goal, stager = goal or Goal.flow(draft.flow), Reuse(draft, settings).table
    intake = ingest_steadily(draft.workspace, goal, draft.folder, settings, stager)
    if is_backfill(draft, settings):
        leave_out_current_plan(draft, intake)
    report_progress(
        f"ingest: {counted(len(intake.inputs), 'table')}, {counted(intake.rows, 'row')}"
    )
    return intake


@retried_task
def validate(draft: Draft, intake: Intake, settings: Settings) -> Intake:
    """The gate: any fault ends the run here."""
    # On a copy, since validation adds to it and may be retried.
    reuse = Reuse(draft, settings)
    intake = pipeline.validate_tables(
        deepcopy(intake), draft.folder, settings, reuse.validation, reuse.input_checks
    )
    report_warnings(intake.notices)
    lines = [
        f"{table:<24}{met} of {evaluated} expectations met"
        for table, (met, evaluated) in intake.expectations.items()
    ]
    try:
        intake.raise_faults()
    except InputError as error:
        lines += ["", str(error)]
        raise
    finally:
        attach_text(f"{draft.flow}-validation", "Validation of the input", "\n".join(lines))
    met = sum(met for met, _ in intake.expectations.values())
    report_progress(f"validate: {met} expectations met, no faults")
    for stage, reason in intake.skipped.items():
        report_progress(f"{stage}: skipped, {reason}")
    return intake
