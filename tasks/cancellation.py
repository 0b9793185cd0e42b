"""Following a cancellation from Prefect's UI, in a run that no worker started and could stop."""

from contextlib import suppress

import httpx
from prefect import get_client
from prefect.context import FlowRunContext
from prefect.exceptions import Abort, ObjectNotFound
from prefect.states import Cancelled


def raise_if_cancelled() -> None:
    context = FlowRunContext.get()
    if not context or not context.flow_run or context.flow_run.deployment_id:
        return
    # The work goes on while the server is away.
    with suppress(httpx.HTTPError, ObjectNotFound), get_client(sync_client=True) as client:
        state = client.read_flow_run(context.flow_run.id).state
        if state and (state.is_cancelling() or state.is_cancelled()):
            client.set_flow_run_state(context.flow_run.id, Cancelled(), force=True)
            # Any ordinary error would turn the state into Failed.
            raise Abort("The run was cancelled in Prefect.")
