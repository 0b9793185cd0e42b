import json
import math

import pytest

from haulplan.report.page import render_report
from tests.report.runs import block, chart_ids, headline, report_of, rows_of, sweeps, views_of


def test_a_partial_scenario_run_says_so_at_the_top(tmp_path):
    failures = ["loop ring: 40 l short"]

    page = report_of(tmp_path, {}, scenario="dear", status="partial", failures=failures)

    top = page.split("</header>")[0]
    assert headline(page).startswith("No feasible plan for 1 part")
    assert all(words in top for words in ("Scenario dear", "Partial run", "ring: 40 l short"))


def test_a_scenarios_changes_are_no_warnings(tmp_path):
    messages = ["scenario dear: 2 rows of roads: toll × 2", "odd"]

    page = report_of(tmp_path, {"notices": {"message": messages}}, scenario="dear")

    assert headline(page) == "1 warning"
    assert rows_of(page, "changes") + rows_of(page, "warnings") == [[text] for text in messages]


def test_solver_gaps_are_drawn_widest_first(tmp_path):
    solves = {"stage": "s", "part": list("abcd"), "gap": [0.01, 0.0, 0.2, None]}
    statuses = ["feasible", "optimal", "feasible", "infeasible"]

    page = report_of(tmp_path, {"solves": solves | {"status": statuses}})

    assert views_of(page, "solver-gaps")[0]["traces"][0]["text"] == ["20.00%", "1.00%"]
    assert [row[1] for row in rows_of(page, "solves")] == list("dcab")


def test_tornado_puts_the_strongest_sweep_on_top(tmp_path):
    page = report_of(tmp_path, sweeps(), flow="sensitivity")

    bars = views_of(page, "tornado-1")[0]["traces"][0]
    assert headline(page) == "The largest effect on procurement: km -10% moves it by +5.0%"
    assert '"ticktext":["km","tyres","fleet"]' in block(page, "tornado-1")
    assert (bars["y"], bars["x"]) == ([0, 0, 1, 1, 2], [50, -30, 12, -10, 1])
    assert rows_of(page, "unsolved-steps") == [["fleet", "+10%", "infeasible", "too few trucks"]]


def test_a_larger_share_of_risk_does_not_outrank_the_budget(tmp_path):
    steps = {"sweep": ["km", "demand"], "measure": ["procurement", "delivery_risk"]}
    steps |= {"change": [5.0, 17.0], "change_share": [0.05, 0.17], "base_value": 100.0}
    steps |= {"step": "+10%", "status": "solved", "is_effect": True, "value": [105.0, 117.0]}

    page = report_of(tmp_path, {"sensitivity": steps}, flow="sensitivity")

    assert "on procurement: km +10%" in headline(page)


def network(**coordinates):
    ends = {"from_site": ["a", "b", "a"], "to_site": ["b", "c", "c"]}
    return {
        "routes": {"lane_id": ["l"], "route_id": "1", "is_chosen": True},
        "sites": {"site_id": list("abc"), "kind": "depot"} | coordinates,
        "roads": ends | {"road_id": list("xyz"), "length_km": [3.0, 4, 5], "hazmat_allowed": True},
        "road_scores": {"road_id": list("xyz"), "closed": False, "risk": [3e-6, 4e-4, 5e-6]},
    }


def test_map_shrinks_longitude_and_darkens_the_riskiest_road(tmp_path):
    tables = network(latitude=[59.0, 60.0, 61.0], longitude=[0.0, 2.0, 4.0])

    traces = views_of(report_of(tmp_path, tables), "network-map")[0]["traces"]

    darkest = [trace for trace in traces if trace["mode"] == "lines"][-1]
    assert darkest["name"] == "Risk up to 100"
    assert (darkest["x"], darkest["y"]) == ([1, 2, None], [60, 61, None])


def test_sites_without_coordinates_are_laid_out_by_distance(tmp_path):
    page = report_of(tmp_path, network())

    depots = views_of(page, "network-map")[0]["traces"][-1]
    a, b, c = zip(depots["x"], depots["y"], strict=True)
    assert "A schematic" in block(page, "network-map")
    assert math.dist(a, b) / math.dist(a, c) == pytest.approx(3 / 5, abs=0.1)
    assert math.dist(b, c) / math.dist(a, c) == pytest.approx(4 / 5, abs=0.1)


def test_a_section_that_fails_is_named_and_the_rest_stands(tmp_path, caplog):
    report_of(
        tmp_path,
        sweeps() | {"budget": {"cost": [1.0], "month": 1}, "notices": {"message": ["odd"]}},
    )
    folder = tmp_path / "run"
    (folder / "budget.parquet").write_bytes((folder / "notices.parquet").read_bytes())

    page = render_report(folder, json.loads((folder / "manifest.json").read_text()))

    assert "The report could not show budget" in page.split("</header>")[0]
    assert "The report could not show budget" in caplog.text
    assert chart_ids(page) == ["tornado-1"]
