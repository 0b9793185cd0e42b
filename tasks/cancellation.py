"""Following a cancellation from Prefect's UI, in a run that no worker started and could stop."""

from contextlib import suppress

import httpx
from haulplan.tasks.this_run import this_run
from prefect import get_client
from prefect.exceptions import Abort, ObjectNotFound
from prefect.states import Cancelled


def raise_if_cancelled() -> None:
    if (run := this_run()).deployment_id:
        return
    # The work goes on while the server is away.
    with suppress(httpx.HTTPError, ObjectNotFound), get_client(sync_client=True) as client:
        state = client.read_flow_run(run.id).state
        if state and (state.is_cancelling() or state.is_cancelled()):
            client.set_flow_run_state(run.id, Cancelled(), force=True)
            # Any ordinary error would turn the state into Failed.
            raise Abort("The run was cancelled in Prefect.")
