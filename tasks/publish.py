"""The task that publishes a run, and tells of it."""

from dataclasses import replace

from haulplan.tasks.alerts import alert_shortages
from haulplan.tasks.reporting import (
    attach_solver_gaps,
    attach_text,
    report_progress,
    report_warnings,
)
from prefect import task
from prefect.cache_policies import NO_CACHE

from haulplan.execution import StageReport
from haulplan.intake.pipeline import Intake
from haulplan.monitoring.pinned_start import pinned_start
from haulplan.monitoring.settings import AlertSettings
from haulplan.monitoring.staleness import stale_inputs
from haulplan.outcome import Outcome
from haulplan.settings import Settings
from haulplan.store import publish as store
from haulplan.store.drafts import Draft


@task(cache_policy=NO_CACHE, persist_result=False)
def publish(
    draft: Draft, settings: Settings, intake: Intake, reports: list[StageReport]
) -> Outcome:
    rules = settings.of(AlertSettings)
    # Age is judged here, since any earlier step may have been reused from another day.
    warnings = list(stale_inputs(draft.workspace, intake.inputs, rules))
    if draft.is_dated and "deliveries" in intake.stages:
        warnings += pinned_start(settings)
    report_warnings(warnings)
    intake = replace(intake, notices=warnings + intake.notices)
    outcome = store.publish(draft, settings, intake, reports)
    report_progress(f"publish: run {draft.run_id}")
    alert_shortages(draft.workspace, draft.published_folder, rules)
    attach_solver_gaps(draft.flow, reports)
    attach_text(f"{draft.flow}-summary", f"Summary of run {draft.run_id}", outcome.summary)
    return outcome
