import pytest
from hypothesis import given
from hypothesis import strategies as st

from haulplan.report.formats import whole_parts
from tests.rates.fleet import rate_tables
from tests.report.runs import chart_ids, headline, report_of, rows_of, views_of


def bridge(page):
    return {row[0]: row[1:-1] for row in rows_of(page, "bridge-steps")}


def test_bridge_worked_by_hand(tmp_path):
    """Two lanes moved 1,000 l each, at 0.10 and 0.30; next year 1,500 l at 0.12 and 900 l at 0.25.

    volume: 400 l more at the mean price of 0.20             = +80
    mix:    1,500 × 0.10 + 900 × 0.30 − 2,400 × 0.20         = −60
    price:  1,500 × (0.12 − 0.10) + 900 × (0.25 − 0.30)      = −15
    Retail of 1,000 grows by 10% and inflates by 5%.
    """
    tables = {
        "budget_lanes": {
            "last_year_volume_l": [1000.0, 1000.0],
            "last_year_cost": [100.0, 300.0],
            "unpriced_volume_l": 0.0,
            "growth_share": [0.5, -0.1],
            "rate_per_l": [0.12, 0.25],
            "cost": [180.0, 225.0],
        },
        "budget": {
            "line": ["procurement", "retail", "openings"],
            "month": 1,
            "last_year_cost": [400.0, 1000.0, None],
            "cost": [405.0, 1150.0, 55.0],
        },
    }

    page = report_of(tmp_path, tables, inflation_share=0.05)

    assert headline(page) == "Next year's transport budget is 1,610 EUR, 15.0% above last year"
    assert bridge(page) == {
        "Last year": ["", "", "1,400"],
        "Volume": ["80", "100", "180"],
        "Price": ["−15", "50", "35"],
        "Mix": ["−60", "", "−60"],
        "Openings": ["", "", "55"],
        "Next year": ["", "", "1,610"],
    }
    (bars,) = views_of(page, "bridge")[0]["traces"]
    assert bars["x"] == [1400, 180, 35, -60, 55, 1610]
    assert bars["base"] == [0, 1400, 1580, 1615, 1555, 0]


def budget_of(*shipments):
    """The lane costs 0.01 a litre, and demand grows by half."""
    common = {"lane_id": "l", "product_id": "p", "truck_type": "t", "month": 3}
    tables = rate_tables(
        stage="budget",
        shipments=[common | shipment for shipment in shipments],
        growth=[{"product_id": "p", "growth_share": 0.5}],
    )
    return {name: tables[name] for name in ("budget", "budget_lanes")}


def test_litres_with_no_known_cost_are_a_step_of_their_own(tmp_path):
    tables = budget_of({"volume_l": 10_000, "paid_cost": 80}, {"volume_l": 4000})

    page = report_of(tmp_path, tables)

    assert {step: cells[-1] for step, cells in bridge(page).items()} == {
        "Last year": "80",
        "Volume": "40",
        "Price": "30",
        "Mix": "0",
        "Unpriced": "60",
        "Next year": "210",
    }
    assert headline(page) == "Next year's transport budget is 210 EUR"


def test_no_bridge_without_a_last_year(tmp_path):
    page = report_of(tmp_path, budget_of({"volume_l": 10_000}))

    assert "bridge" not in chart_ids(page)
    assert "10,000 l of last year&#39;s shipments have no paid_cost" in page


@given(st.floats(0, 1e9), st.lists(st.floats(-1e6, 1e6), min_size=1, max_size=8))
def test_rounded_steps_add_up_to_the_rounded_change(start, steps):
    change = round(start + sum(steps)) - round(start)

    rounded = whole_parts(steps, change)

    assert sum(rounded) == change
    assert rounded == pytest.approx(steps, abs=1.51)
