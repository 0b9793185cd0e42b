"""`haulplan sensitivity`, on a real Prefect server."""

import haulplan as api
from tests.helpers import publish_without_prefect


def test_steps_are_tasks_and_the_run_displaces_nothing(shell, prefect_api, case):
    yearly = publish_without_prefect(case)

    result = shell("haulplan", "sensitivity", "rates.interest_rate", "-w", case)

    assert result.status == 0, result.err
    assert "rates.interest_rate" in result.out
    assert "│█" in result.out
    table = api.query("FROM sensitivity WHERE measure = 'procurement'", case)
    assert (table["change"] > 0).to_list() == [False, True]
    latest = api.query("FROM latest_tables", case).rows()
    assert [name for name, run_id in latest if run_id != yearly.name] == ["sensitivity"]
    (flow_run,) = prefect_api("flow_runs", flows={"name": {"any_": ["sensitivity"]}})
    tasks = prefect_api("task_runs", flow_runs={"id": {"any_": [flow_run["id"]]}})
    names = [task["name"].rpartition("-")[0] for task in tasks]
    assert {"rates.interest_rate -10%", "rates.interest_rate +10%", "base of budget"} <= set(names)


def test_an_unknown_name_is_refused_before_prefect_starts(haulplan, case):
    result = haulplan("sensitivity", "tire-price", "-w", case)

    assert result.status == 2
    assert "did you mean tyre-price" in result.err
    assert "Prefect" not in result.err
