"""Closing the runs that died with no one left to tell Prefect, which would show them for ever.

A live run holds a lock in its workspace, and the system drops that however the run ends.
"""

import logging
import time
from datetime import UTC, datetime
from typing import Any

from haulplan.tasks.alerts import tell_of_failure
from prefect import Flow, State, get_client
from prefect.client.schemas.filters import FlowFilter, FlowRunFilter, TaskRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.runtime import flow_run as current_run
from prefect.states import Crashed

from haulplan.store.attempts import is_under_way
from haulplan.workspace import Workspace

_TO_START_S = {"PENDING": 600, "RUNNING": 30, "CANCELLING": 30}
"""How long a run may be in each state before it must have taken its lock."""
_TO_REPORT_S = 5
"""A run that has dropped its lock reports its state within this time."""
_CAUSE = "The run's process is gone: it was killed, or its machine stopped."


def close_lost_runs(workspace: Workspace, flow: str) -> None:
    """Mark them Crashed, and alert. A fault here is logged, and must not stop the caller."""
    try:
        if suspects := _without_a_process(workspace, flow):
            time.sleep(_TO_REPORT_S)
            for run_id in suspects.keys() & _without_a_process(workspace, flow).keys():
                _close(flow, suspects[run_id])
    except Exception as error:
        logging.getLogger("haulplan").warning("Could not look for lost runs: %r", error)


def close_tasks(flow: Flow[..., Any] | None, flow_run: FlowRun, state: State[Any]) -> None:
    """A hook: Prefect leaves the tasks of a crashed run as they were."""
    unfinished = {"state": {"type": {"any_": ["PENDING", "RUNNING"]}}}
    wanted = TaskRunFilter.model_validate(unfinished | {"flow_run_id": {"any_": [flow_run.id]}})
    with get_client(sync_client=True) as client:
        for task_run in client.read_task_runs(task_run_filter=wanted):
            client.set_task_run_state(task_run.id, Crashed(message=state.message), force=True)


def _close(flow: str, run: FlowRun) -> None:
    crashed: State[Any] = Crashed(message=_CAUSE)
    with get_client(sync_client=True) as client:
        client.set_flow_run_state(run.id, crashed, force=True)
    close_tasks(None, run, crashed)
    tell_of_failure(flow, run, f"{run.name}: {_CAUSE}")


def _without_a_process(workspace: Workspace, flow: str) -> dict[object, FlowRun]:
    """None while any run of the flow is alive here, since a lock does not say whose it is."""
    notes = workspace.attempts_dir.glob(f"*-{flow}-*.json")
    if any(is_under_way(workspace, note.stem) for note in notes):
        return {}
    with get_client(sync_client=True) as client:
        runs = client.read_flow_runs(
            flow_filter=FlowFilter.model_validate({"name": {"any_": [flow]}}),
            flow_run_filter=FlowRunFilter.model_validate(
                {"state": {"type": {"any_": [*_TO_START_S]}}}
            ),
        )
    now = datetime.now(UTC)
    return {
        run.id: run
        for run in runs
        if run.parameters.get("workspace") == str(workspace.root)
        and str(run.id) != current_run.id  # It looks before it takes its own lock.
        and run.state
        and (now - run.state.timestamp).total_seconds() > _TO_START_S[run.state.type.value]
    }
