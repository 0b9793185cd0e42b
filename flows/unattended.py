"""What both flows do so that they can run unwatched: their date, their name and their hooks."""

import datetime
from contextlib import suppress
from typing import Any
from zoneinfo import ZoneInfo

from haulplan.flows.graph import run_graph
from haulplan.tasks.alerts import alert_failure
from haulplan.tasks.lost_runs import close_lost_runs, close_tasks
from haulplan.tasks.this_run import this_run
from prefect.runtime import flow_run

from haulplan.errors import HaulplanError
from haulplan.settings import GeneralSettings
from haulplan.settings_file import load_settings
from haulplan.workspace import Workspace


def run_unattended(
    flow: str,
    workspace_dir: str,
    scenario: str | None,
    overrides: dict[str, Any] | None,
    date: datetime.date | None,
    fresh: bool,
) -> str:
    if this_run().deployment_id:
        close_lost_runs(Workspace.at(workspace_dir), flow)
        general = _general_settings(workspace_dir, scenario, overrides)
        if not date and not general.planning_date:
            date = _scheduled_day(general)
    return run_graph(flow, workspace_dir, scenario, overrides, date=date, fresh=fresh)


def _general_settings(
    workspace_dir: str, scenario: str | None, overrides: dict[str, Any] | None
) -> GeneralSettings:
    """The defaults if the settings are broken, which the graph then reports and records."""
    with suppress(HaulplanError):
        return load_settings(Workspace.at(workspace_dir), scenario, overrides).general
    return GeneralSettings.model_validate({})


def _scheduled_day(general: GeneralSettings) -> datetime.date:
    due: datetime.datetime = flow_run.scheduled_start_time
    return due.astimezone(ZoneInfo(general.time_zone)).date()


def _run_name() -> str:
    """Such as `nightly 2027-03-01`, in place of Prefect's random words."""
    given = flow_run.parameters
    general = _general_settings(given["workspace"], given["scenario"], given["overrides"])
    day = given["date"] or general.planning_date or _scheduled_day(general)
    return " ".join(str(part) for part in (flow_run.flow_name, day, given["scenario"]) if part)


FLOW_OPTIONS: dict[str, Any] = {
    "persist_result": False,
    "flow_run_name": _run_name,
    "on_failure": [alert_failure],
    "on_crashed": [alert_failure, close_tasks],
}
