"""The nightly flow on a real Prefect server."""

import pytest

import haulplan as api
from tests.helpers import copy_case, edit_raw, expected_of, publish_without_prefect, write_raw
from tests.monitoring.scheduling import short_of_diesel
from tests.waiting import task_names


def test_one_bad_loop_exits_3_and_the_others_are_published(shell, prefect_api, tmp_path):
    workspace = copy_case("refuelling-loops", tmp_path)
    edit_raw(workspace, "loops", "loop3,artic,393", "loop3,artic,60")

    result = shell("haulplan", "run", "nightly", "-w", workspace)

    assert result.status == 3, result.err
    assert "no plan for 1 loop: loop3" in result.out
    assert "l missing from the start to" in result.err
    assert "Traceback" not in result.err
    expected = expected_of("refuelling-loops")["total_cost"]
    del expected["loop3"]
    published = api.query("SELECT loop_id, total_cost FROM loop_costs", workspace)
    assert dict(published.rows()) == pytest.approx(expected)
    assert (
        api.query("SELECT part FROM solves WHERE status != 'optimal'", workspace).item() == "loop3"
    )

    (run,) = (workspace / "data/curated/runs").iterdir()
    assert "Loop loop1" in (run / "driver_sheets.txt").read_text(encoding="utf-8")
    summaries = prefect_api("artifacts", artifacts={"key": {"any_": ["nightly-summary"]}})
    (summary,) = (each for each in summaries if run.name in each["description"])
    assert "no plan for 1 loop: loop3" in summary["data"]
    wanted = {"refuelling", "refuelling: loops 1 to 5", "publish"}
    assert task_names(prefect_api, summary["flow_run_id"], including=wanted)


def test_a_backfill_takes_no_trip_from_a_later_plan(shell, tmp_path):
    workspace = short_of_diesel(tmp_path)
    publish_without_prefect(workspace, "nightly")
    tonight = api.query("FROM trips", workspace)
    write_raw(workspace, dispatched_trips=tonight.select("trip_id").write_csv())

    result = shell("haulplan", "run", "nightly", "-w", workspace, "--date", "2024-03-02")

    assert result.status == 0, result.err
    assert "dispatched_trips is about a later plan" in result.out
    days = "SELECT load_at::DATE::VARCHAR FROM history.trips ANTI JOIN latest_runs USING (run_id)"
    assert set(api.query(days, workspace).to_series()) == {"2024-03-02"}
    assert api.query("FROM trips", workspace).equals(tonight)
