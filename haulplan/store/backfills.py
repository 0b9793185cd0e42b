"""Runs for a day that the current results have already left behind."""

from zoneinfo import ZoneInfo

from haulplan.catalog import STAGES
from haulplan.intake.pipeline import Intake
from haulplan.settings import Settings
from haulplan.store.drafts import Draft
from haulplan.store.runs import current_runs, published_runs


def is_backfill(draft: Draft, settings: Settings) -> bool:
    """Whether it was asked for a past day, and the flow's current results are for a later one."""
    day, zone = settings.general.today, ZoneInfo(settings.general.time_zone)
    if not draft.is_dated or day >= draft.started_at.astimezone(zone).date():
        return False
    current = current_runs(published_runs(draft.workspace))
    return any(run.manifest["flow"] == draft.flow and run.planning_date > day for run in current)


def leave_out_current_plan(draft: Draft, intake: Intake) -> None:
    """Drop the inputs that name its rows. In any other plan, the same ids mean other trips."""
    for name in (name for stage in STAGES.values() for name in stage.refers_to_previous):
        if intake.inputs.pop(name, None):
            intake.present.discard(name)
            (draft.folder / f"{name}.parquet").unlink()
            intake.notices.append(f"{name} is about a later plan, so this backfill leaves it out")
