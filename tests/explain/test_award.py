import polars as pl
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from haulplan.carriers.stage import STAGE
from haulplan.errors import InfeasibleError
from haulplan.explain.award import explain_award
from haulplan.explain.page import as_text
from tests.carriers.tenders import compute, csv, fleets, small_tender, stage_tables
from tests.explain.parts import assert_adds_up, costs, section
from tests.stored_runs import store_run

BIDS = "carrier_id,lane_id,truck_type,price_per_trip,is_incumbent"


def awarded(folder, tables, **carriers):
    carriers |= {"replications": 1, "gap": 0}
    results = compute(tables, **carriers).tables
    written = {table.name: table.conform(results[table.name]) for table in STAGE.writes}
    return store_run(folder, stage_tables(tables) | written, settings={"carriers": carriers})


def stored(run, table):
    return pl.read_parquet(run.folder / f"{table}.parquet")


def test_the_margin_is_split_into_what_would_change(tmp_path):
    tender = small_tender(
        carriers=csv("carrier_id,fixed_cost", "A,60", "B,30"),
        carrier_discounts=csv("carrier_id,from_t,discount_share", "A,150,0.1"),
        product_losses=csv("lane_id,product_id,truck_type,loss_share", "N,oil,truck,0.001"),
    )
    run = awarded(tmp_path, tender)

    nominal = explain_award(run, "N")
    loser = explain_award(run, "N", carrier_id="C", plan="robust")

    assert costs(nominal, "award") == pytest.approx({"A": 1000 + 100 + 30 - 100})
    assert costs(nominal, "runner_up") == pytest.approx(
        {
            "freight": 100,
            "cargo lost in transit": 0,
            "volume discount": 100,
            "discount earned on other freight": 100,
            "fixed cost, if it has no other work": 30,
        }
    )
    assert "The runner-up, B, would cost 330.00 more." in as_text(nominal)
    # Twelve trips at 30 more, and A's discount on both lanes.
    assert section(loser, "runner_up").total == pytest.approx(360 + 240)


@pytest.mark.parametrize(
    ("changes", "winner", "reason"),
    [
        ({"carrier_fleets": fleets(0, 50, 50)}, "B", "A would need 10 trips of truck and has 0"),
        (
            {"carrier_lane_rules": csv("lane_id,carrier_id,max_share", ",A,1", "N,A,0")},
            "B",
            "A may have at most 0% of the lane",
        ),
        ({"carriers": csv("carrier_id,committed_t", "C,200")}, "C", "C is promised 200.0 t"),
        (
            {
                "carrier_bids": csv(
                    BIDS, "A,N,truck,100,false", "B,N,truck,101,true", "A,S,truck,9,false"
                )
            },
            "B",
            "B is the incumbent, and is ranked 20.20 cheaper",
        ),
    ],
)
def test_a_cheaper_loser_is_told_why(tmp_path, changes, winner, reason):
    explanation = explain_award(awarded(tmp_path, small_tender(**changes)), "N")

    assert (explanation.subject["carrier_id"], explanation.subject["against"]) == (winner, "A")
    assert reason in explanation.headline[2]
    assert sum(line.startswith("  - ") for line in explanation.headline) == 1


def test_a_dearer_runner_up_without_the_trips_is_not_offered_as_a_choice(tmp_path):
    explanation = explain_award(
        awarded(tmp_path, small_tender(carrier_fleets=fleets(50, 4, 50))), "N"
    )

    assert explanation.headline[1:] == [
        "A carries 100.0 t of it. The runner-up, B, would cost 100.00 more, but:",
        "  - B would need 10 trips of truck and has 4 to spare (max_trips)",
        "The cheapest with nothing in its way is C, which would cost 300.00 more.",
    ]


def test_lanes_with_one_bid_or_none(tmp_path):
    demand = ("N,oil,100,", "S,oil,100,12", "E,oil,50,20", "W,oil,0,")
    tender = small_tender(
        carrier_demand=csv("lane_id,product_id,demand_t,spot_price_per_t", *demand),
        carrier_bids=csv(BIDS, "A,N,truck,100,false", "A,S,truck,100,false"),
    )
    run = awarded(tmp_path, tender)

    assert "no runner-up" in as_text(explain_award(run, "N"))
    assert "The spot market would cost 200.00 more" in as_text(explain_award(run, "S"))
    assert costs(explain_award(run, "E"), "award") == pytest.approx({"spot market": 1000})
    assert "nobody won it" in as_text(explain_award(run, "W"))


@st.composite
def tenders(draw):
    def maybe(*values):
        return draw(st.sampled_from([None, *values]))

    return small_tender(
        carrier_demand=[
            {"lane_id": lane, "product_id": "oil", "demand_t": draw(st.integers(25, 95))}
            | {"spot_price_per_t": maybe(11, 30)}
            for lane in "NS"
        ],
        carrier_bids=[
            {"carrier_id": carrier, "lane_id": lane, "truck_type": "truck"}
            | {"price_per_trip": draw(st.integers(95, 125)), "is_incumbent": draw(st.booleans())}
            for carrier in "ABC"
            for lane in "NS"
        ],
        carrier_fleets=fleets(draw(st.integers(3, 30)), 30, 30),
        carriers=[
            {"carrier_id": "A", "fixed_cost": maybe(80), "min_share": maybe(0.1)},
            {"carrier_id": "B", "max_share": maybe(0.4), "min_award_t": maybe(30)},
        ],
        carrier_lane_rules=[
            {"max_share": maybe(0.7), "min_share": maybe(0.2), "min_carriers": maybe(2)}
        ],
        carrier_discounts=[{"carrier_id": "C", "from_t": maybe(60) or 110, "discount_share": 0.08}],
        product_losses=csv("lane_id,product_id,truck_type,loss_share", "N,oil,truck,0.002"),
    )


@settings(max_examples=3)
@given(tenders(), st.sampled_from(["robust", "nominal"]), st.sampled_from([None, 2]))
def test_lanes_add_up_and_no_cheaper_rival_lacks_a_reason(tmp_path_factory, tender, plan, most):
    try:
        run = awarded(tmp_path_factory.mktemp("any"), tender, max_carriers=most)
    except InfeasibleError:
        assume(False)
    summary = stored(run, "carrier_summary").filter(plan=plan)
    assume(summary.height)

    lanes = [explain_award(run, lane, plan=plan) for lane in "NS"]

    assert sum(lane.total for lane in lanes) == pytest.approx(summary["cost"].item())
    for lane in lanes:
        assert_adds_up(lane, lane.total, "award")
        assert not any("stopped short" in line for line in lane.headline)
