"""The process that deploys both flows and starts their runs when due, for `haulplan serve`."""

import asyncio
import sys
import threading
import time
from pathlib import Path

from haulplan.tasks.lost_runs import close_lost_runs
from prefect.deployments.runner import RunnerDeployment
from prefect.runner import Runner
from prefect.schedules import Cron

from haulplan.monitoring.deployment_file import DESCRIPTIONS
from haulplan.monitoring.settings import ScheduleSettings
from haulplan.settings_file import load_settings
from haulplan.workspace import Workspace

_LOOK_FOR_LOST_RUNS_EVERY_S = 60


async def serve(workspace: Workspace, name: str, ready_file: Path) -> None:
    settings = load_settings(workspace)
    # One run at a time, since each takes all the cores. Schedules stay on, so that a run that
    # falls due during a restart is made up.
    runner = Runner("haulplan", limit=1, pause_on_shutdown=False)
    for flow, cron in settings.of(ScheduleSettings):
        deployment = RunnerDeployment.from_entrypoint(
            f"haulplan.flows.{flow}.{flow}",
            name=name or flow,
            description=DESCRIPTIONS[flow],
            parameters={"workspace": str(workspace.root)},
            schedules=[Cron(cron, timezone=settings.general.time_zone)] if cron.strip() else [],
        )
        await runner.aadd_deployment(deployment)
    threading.Thread(target=_keep_closing_lost_runs, args=[workspace], daemon=True).start()
    ready_file.touch()
    await runner.start()


def _keep_closing_lost_runs(workspace: Workspace) -> None:
    while True:
        for flow in DESCRIPTIONS:
            close_lost_runs(workspace, flow)
        time.sleep(_LOOK_FOR_LOST_RUNS_EVERY_S)


if __name__ == "__main__":
    folder, deployment_name, ready = sys.argv[1:]
    asyncio.run(serve(Workspace.at(folder), deployment_name, Path(ready)))
