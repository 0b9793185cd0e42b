"""The yearly flow."""

import datetime
from typing import Any

from haulplan.flows.unattended import FLOW_OPTIONS, run_unattended
from prefect import flow


@flow(name="yearly", **FLOW_OPTIONS)
def yearly(
    workspace: str = ".",
    scenario: str | None = None,
    overrides: dict[str, Any] | None = None,
    date: datetime.date | None = None,
    fresh: bool = False,
) -> str:
    """Compute rates and plans, and publish next year's transport budget.

    Args:
        workspace: Folder that holds `data/raw/`. In a deployment, give an absolute path.
        scenario: A scenario in `haulplan.toml`.
        overrides: Settings by dotted key, such as `{"rates.interest_rate": 0.1}`.
        date: The day to plan for. Default: `planning_date`, or else the day the run was due.
        fresh: Compute every stage, even one whose inputs have not changed.

    Returns:
        The published run's folder.
    """
    return run_unattended("yearly", workspace, scenario, overrides, date, fresh)
