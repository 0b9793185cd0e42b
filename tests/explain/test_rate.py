import csv
import json

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from haulplan.errors import AuditError
from haulplan.explain.rate import explain_rate
from tests.explain.parts import assert_adds_up, costs, section
from tests.rates.fleet import PRODUCT, ROAD, TRUCK, effect, rate_tables, sites
from tests.stored_runs import store_run

SPLITS = ("items", "conditions", "roads")
RATES = {"interest_rate": 0, "surcharge_share": 0.1}


@pytest.fixture(scope="module")
def tables():
    """The first road costs 1 a km and the hilly one 1.25, before a hazard of a fifth."""
    return rate_tables(
        RATES,
        products=[PRODUCT | {"hazard_factor": 1.2, "price_per_l": 1, "insurance_share": 0.001}],
        sites=[*sites({"handling_h": 1}, {"handling_h": 2}), {"site_id": "m", "kind": "junction"}],
        lanes=[
            {"lane_id": "north-1", "origin": "a", "destination": "b"},
            {"lane_id": "north-2", "origin": "a", "destination": "m"},
        ],
        roads=[
            ROAD | {"road_id": "=flat\x1b", "to_site": "m", "toll": 20},
            ROAD | {"road_id": "hill", "from_site": "m", "length_km": 40, "terrain": "hilly"},
        ],
        road_effects=[effect(), effect(terrain="hilly", fuel_change=0.5)],
        rate_adjustments=[
            {"adjustment": "margin", "factor": 1.5},
            {"adjustment": "winter", "month": 1, "factor": 0.8},
        ],
        current_rates=[{"lane_id": "north-1", "rate_per_l": 0.03}],
    )


@pytest.fixture
def run(tables, tmp_path):
    return store_run(tmp_path, tables, settings={"rates": RATES, "currency": "EUR"})


def test_parts_are_those_worked_out_by_hand(run):
    explanation = explain_rate(run, "north-1", month=1)

    assert explanation.total == pytest.approx(316.8)
    assert costs(explanation, "items") == pytest.approx(
        {
            "diesel": 80,
            "driver": 70,
            "purchase": 0,
            "salvage": 0,
            "hazard of p": 30,
            "loading and unloading, 3 h": 30,
            "tolls": 20,
            "insurance of the cargo": 10,
            "tax and commission, 10%": 24,
            "margin, ×1.5": 132,
            "winter, ×0.8": -79.2,
        }
    )
    assert list(costs(explanation, "roads").values()) == pytest.approx([140, 60, 116.8])
    assert list(costs(explanation, "conditions").values()) == pytest.approx([120, 60, 136.8])
    (today,) = section(explanation, "comparisons").rows
    assert (today["trip_cost"], today["difference"]) == pytest.approx((300, -16.8))


@st.composite
def networks(draw):
    figure = st.floats(0.5, 3)
    roads = [
        {
            "road_id": f"r{n}",
            # Roads are entered from either end, and take their climate from from_site.
            **dict(zip(("from_site", "to_site"), draw(st.permutations(ends)), strict=True)),
            "length_km": 40 * draw(figure),
            "toll": draw(st.sampled_from([0, 7.5])),
            "terrain": draw(st.sampled_from(["flat", "hilly"])),
            "region": draw(st.sampled_from([None, "hot"])),
        }
        for n, ends in enumerate(("am", "mb", "ab"))
    ]
    filters = [{}, {"month": 2}, {"region": "icy"}, {"region": "hot"}, {"product_id": "p"}]
    has_roads = draw(st.sampled_from([True, True, False]))
    return {
        "products": [PRODUCT | {"hazard_factor": draw(figure)}],
        "truck_types": [TRUCK | {"purchase_price": 9e4, "salvage_value": 1e4, "loaded_share": 0.6}],
        "sites": [
            *sites(
                {"region": "hot", "urban_radius_km": draw(st.sampled_from([0, 500]))},
                {"region": "icy", "handling_h": draw(figure)},
            ),
            {"site_id": "m", "kind": "junction"},
        ],
        "lanes": [{"lane_id": "l", "origin": "a", "destination": "b", "length_km": 70}],
        "roads": roads if has_roads else None,
        "temperatures": [
            {"region": region, "month": month, "mean_temp_c": mean + month}
            for region, mean in (("hot", 26), ("icy", 10))
            for month in range(1, 13)
        ]
        if draw(st.sampled_from([True, True, False]))
        else None,
        "road_effects": [
            effect(climate, terrain, fuel_change=i / 7, km_change=-j / 9)
            for i, climate in enumerate(("mild", "cold", "warm"))
            for j, terrain in enumerate(("flat", "hilly"))
        ],
        "rate_adjustments": [
            {"adjustment": f"a{n}", "factor": draw(figure), **applies}
            for n, applies in enumerate(draw(st.lists(st.sampled_from(filters), max_size=3)))
        ]
        or None,
    }


@settings(max_examples=4)
@given(networks(), st.floats(0, 0.3), st.integers(0, 23))
def test_parts_add_up_to_any_rate(tmp_path_factory, network, share, position):
    rates = {"interest_rate": round(share, 3), "surcharge_share": share}
    tables = rate_tables(rates, **network)
    run = store_run(tmp_path_factory.mktemp("any"), tables, settings={"rates": rates})
    rate = tables["rates"].row(position % tables["rates"].height, named=True)

    explanation = explain_rate(run, "l", month=rate["month"], route_id=rate["route_id"])

    assert_adds_up(explanation, rate["trip_cost"], *SPLITS)
    assert_adds_up(explanation, rate["final_rate"], *SPLITS, column="rate")


def test_parts_that_do_not_add_up_are_refused(tables, tmp_path):
    changed = tables | {"rate_items": tables["rate_items"].with_columns(pl.col("cost") * 1.001)}

    with pytest.raises(AuditError, match="By cost item"):
        explain_rate(store_run(tmp_path, changed, settings={"rates": RATES}), "north-1")


def test_formats_tell_the_same_story(run, tmp_path, haulplan):
    def shown(style):
        return haulplan("explain", "rate", "H-1", "-w", tmp_path, "--format", style).out

    page, whole = shown("table"), json.loads(shown("json"))
    roads = [row for row in csv.DictReader(shown("csv").splitlines()) if row["section"] == "roads"]

    assert page.startswith("north-1 costs 316.80 EUR a trip, or 0.28286 EUR per tonne-km.")
    assert "from 316.80 to 396.00" in page
    assert "=flat\\x1b" in page
    assert whole["sections"]["roads"]["parts"][0]["part"] == "=flat\x1b"
    assert roads[0]["part"] == "'=flat\x1b"
    assert sum(float(row["cost"]) for row in roads) == pytest.approx(whole["total"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["rate", "north"], "it fits north-1, north-2"),
        (["rate"], "a lane with rates: north-1, north-2"),
        (["rate", "north-1", "--product", "it's"], "a product with a rate for north-1: p"),
        (["award", "north-1"], "carrier_awards; none is published"),
    ],
)
def test_a_name_that_fits_none_or_many_gets_the_choices(
    run, tmp_path, haulplan, arguments, message
):
    result = haulplan("explain", *arguments, "-w", tmp_path)

    assert result.status == 2
    assert message in result.err


def test_a_lane_with_no_subject_is_shown_the_three_forms(haulplan, capsys):
    with pytest.raises(SystemExit, match="2"):
        haulplan("explain", "north-1")

    assert "haulplan explain rate LANE" in capsys.readouterr().err
