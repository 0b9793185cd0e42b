"""The nightly flow."""

import datetime
from typing import Any

from haulplan.flows.unattended import FLOW_OPTIONS, run_unattended
from prefect import flow


@flow(name="nightly", **FLOW_OPTIONS)
def nightly(
    workspace: str = ".",
    scenario: str | None = None,
    overrides: dict[str, Any] | None = None,
    date: datetime.date | None = None,
    fresh: bool = False,
) -> str:
    """Plan tonight's deliveries and refuelling, and publish the plans.

    Args:
        workspace: Folder that holds `data/raw/`. In a deployment, give an absolute path.
        scenario: A scenario in `haulplan.toml`.
        overrides: Settings by dotted key, such as `{"refuelling.cost_per_stop": 10}`.
        date: The day to plan for. Default: `planning_date`, or else the day the run was due.
        fresh: Compute every stage, even one whose inputs have not changed.

    Returns:
        The published run's folder.
    """
    return run_unattended("nightly", workspace, scenario, overrides, date, fresh)
