"""The flow run under way, as it was when it started.

`prefect.runtime.deployment` would ask the server, and fail at once if that is restarting.
"""

from prefect.client.schemas.objects import FlowRun
from prefect.context import FlowRunContext


def this_run() -> FlowRun:
    context = FlowRunContext.get()
    assert context and context.flow_run
    return context.flow_run
