import re

import pytest

from haulplan.errors import InputError
from haulplan.explain.budget import explain_budget
from haulplan.explain.page import as_text
from haulplan.explain.rate import explain_rate
from haulplan.store.runs import Run, read_manifest
from tests.explain.parts import assert_adds_up, costs
from tests.helpers import ROOT
from tests.rates.fleet import rate_tables, sites
from tests.stored_runs import store_run

LANES = range(1, 31)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Lane n is n km long, so a load costs n. Last year it cost 0.75 n; on lane 30, who knows."""
    load = {"product_id": "p", "truck_type": "t", "month": 3, "volume_l": 10_000}
    tables = rate_tables(
        stage="budget",
        roads=None,
        sites=sites(None, {"region": "east"}),
        lanes=[
            {"lane_id": f"l{n}", "origin": "a", "destination": "b", "length_km": n} for n in LANES
        ],
        shipments=[
            load | {"lane_id": f"l{n}", "paid_cost": 0.75 * n if n < 30 else None} for n in LANES
        ],
        growth=[{"product_id": "p", "growth_share": 1 / 3}],
        retail_costs=[{"site_id": "a", "product_id": "p", "month": 5, "cost": 300}],
    )
    return store_run(tmp_path_factory.mktemp("budget"), tables)


def test_a_line_goes_down_to_lanes_and_back_to_last_year(run):
    explanation = explain_budget(run, "procurement")

    assert costs(explanation, "lanes") == pytest.approx({f"l{n}": n * 4 / 3 for n in LANES})
    assert costs(explanation, "cost_groups") == pytest.approx({"fuel": 310, "standing": 310})
    assert list(costs(explanation, "bridge").values()) == pytest.approx([326.25, 108.75, 145, 40])
    assert "not known" in explanation.headline[1]


def test_a_long_table_is_folded_and_its_printed_figures_add_up(run):
    table = as_text(explain_budget(run, "procurement")).split("\n\n")[1]
    *parts, total = (
        float(cost) for cost in re.findall(r"(-?\d+\.\d\d)(?: +[\d.]+%)?$", table, re.M)
    )

    assert "10 more" in table
    assert len(parts) == 21 + table.count("(rounding)")
    assert sum(parts) == pytest.approx(total, abs=1e-9) == 620


def test_filters_narrow_the_whole(run):
    assert costs(explain_budget(run), "regions") == pytest.approx({"east": 620, "(no region)": 400})
    assert costs(explain_budget(run, month=5), "lines") == pytest.approx({"retail": 400})
    assert explain_budget(run, "l3", region="east").total == pytest.approx(4)
    with pytest.raises(InputError, match="none for retail, March"):
        explain_budget(run, "retail", month=3)


def test_a_lane_alone_means_its_largest_movement(run):
    assert explain_rate(run, "l3", budget_run=run).subject["month"] == 3


def test_a_format_1_run_is_explained():
    (folder,) = (ROOT / "tests/store/format-1").iterdir()
    old = Run(folder, read_manifest(folder))

    assert costs(explain_budget(old), "lines")["retail"] == pytest.approx(57e6)
    rate = explain_rate(old, None)
    assert_adds_up(rate, rate.total, "items", "conditions", "roads")
