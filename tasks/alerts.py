"""Alerts from within Prefect: a hook for failures, and a call for shortages."""

from pathlib import Path
from typing import Any

from haulplan.tasks.reporting import report_problem
from haulplan.tasks.this_run import this_run
from prefect import Flow, State
from prefect.client.schemas.objects import FlowRun
from prefect.logging.loggers import flow_run_logger
from prefect.settings import get_current_settings

from haulplan.monitoring.alerts import Alert, alert_settings, send, shortages_in
from haulplan.monitoring.settings import AlertSettings
from haulplan.store.runs import Run, read_manifest
from haulplan.workspace import Workspace


def alert_failure(flow: Flow[..., Any], flow_run: FlowRun, state: State[Any]) -> None:
    """As a hook, it also sees bad parameters, and a process that died under its worker."""
    tell_of_failure(flow.name, flow_run, state.message or str(state.name))


def tell_of_failure(flow: str, flow_run: FlowRun, cause: str) -> None:
    given = flow_run.parameters
    workspace = Workspace.at(str(given.get("workspace", ".")))
    alert = Alert(
        "failure",
        flow,
        str(workspace.root),
        cause.removeprefix("Flow run encountered an exception: "),
        str(given.get("scenario") or "base"),
        link=_link(flow_run),
    )
    rules = alert_settings(workspace, given.get("scenario"), given.get("overrides"))
    if warning := send(alert, rules):
        report_problem(warning, flow_run_logger(flow_run))


def alert_shortages(workspace: Workspace, folder: Path, rules: AlertSettings) -> None:
    """Nobody will drive the plan of a scenario or a backfill, so those stay quiet."""
    run = Run(folder, read_manifest(folder))
    if not run.is_history_only and (detail := shortages_in(folder)):
        flow, link = run.manifest["flow"], _link(this_run())
        alert = Alert("shortage", flow, str(workspace.root), detail, run_id=run.run_id, link=link)
        if warning := send(alert, rules):
            report_problem(warning)


def _link(flow_run: FlowRun) -> str | None:
    """Other runs may be on a temporary server, which is gone when the link is read."""
    address = get_current_settings().ui_url if flow_run.deployment_id else None
    return f"{address}/runs/flow-run/{flow_run.id}" if address and "@" not in address else None
