"""The `prefect.yaml` that `init` writes."""

from haulplan.monitoring.settings import ScheduleSettings

DESCRIPTIONS = {
    "yearly": "Rates, plans and next year's transport budget.",
    "nightly": "Tonight's deliveries and refuelling plans.",
}

_HEAD = """\
# Deploy from the workspace's folder, to a process work pool named haulplan:
#   prefect work-pool create haulplan --type process
#   prefect deploy --all
# `haulplan serve` does not read this file; its schedules are in haulplan.toml.
name: haulplan

pull:
  - prefect.deployments.steps.set_working_directory:
      directory: "{{ $PWD }}"

deployments:"""

_DEPLOYMENT = """
  - name: {flow}
    description: {description}
    entrypoint: haulplan.flows.{flow}.{flow}
    parameters:
      # Workers start in a temporary folder, so the path must be absolute.
      workspace: "{{{{ $PWD }}}}"
    concurrency_limit: 1
    schedules:
      - cron: "{cron}"
        timezone: {time_zone}
    work_pool:
      name: haulplan
"""


def deployment_file(time_zone: str) -> str:
    return _HEAD + "".join(
        _DEPLOYMENT.format(
            flow=flow, description=DESCRIPTIONS[flow], cron=cron, time_zone=time_zone
        )
        for flow, cron in ScheduleSettings.model_validate({})
    )
