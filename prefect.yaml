# Deploy from the workspace's folder, to a process work pool named haulplan:
#   prefect work-pool create haulplan --type process
#   prefect deploy --all
# `haulplan serve` does not read this file; its schedules are in haulplan.toml.
name: haulplan

pull:
  - prefect.deployments.steps.set_working_directory:
      directory: "{{ $PWD }}"

deployments:
  - name: yearly
    description: Rates, plans and next year's transport budget.
    entrypoint: haulplan.flows.yearly.yearly
    parameters:
      # Workers start in a temporary folder, so the path must be absolute.
      workspace: "{{ $PWD }}"
    concurrency_limit: 1
    schedules:
      - cron: "0 6 1 10 *"
        timezone: UTC
    work_pool:
      name: haulplan

  - name: nightly
    description: Tonight's deliveries and refuelling plans.
    entrypoint: haulplan.flows.nightly.nightly
    parameters:
      # Workers start in a temporary folder, so the path must be absolute.
      workspace: "{{ $PWD }}"
    concurrency_limit: 1
    schedules:
      - cron: "0 2 * * *"
        timezone: UTC
    work_pool:
      name: haulplan
