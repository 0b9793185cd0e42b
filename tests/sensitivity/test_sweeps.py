"""Sweeps against the papers and hand-worked cases, with the flow's steps run in a row."""

import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from haulplan.catalog import STAGES
from haulplan.errors import InputError
from haulplan.execution import read_table, run_stage
from haulplan.intake.pipeline import ingest
from haulplan.parallel import Workers
from haulplan.sensitivity.choosing import choose_sweeps, goal_of
from haulplan.sensitivity.concluding import conclude_study
from haulplan.sensitivity.planning import plan_study, require_stages
from haulplan.sensitivity.settings import presets
from haulplan.sensitivity.solving import Base, checked_tables, solve_point
from haulplan.sensitivity.targets import COLUMNS, setting_values
from haulplan.settings_file import load_settings
from haulplan.workspace import Workspace
from tests.helpers import CASES, ROOT, expected_of, settings_with, write_raw


def run_here(stage, folder, settings):
    return run_stage(STAGES[stage], folder, settings, Workers(1))


@pytest.fixture
def plan(tmp_path):
    def planned(root, *names, **sweeps):
        workspace, folder = Workspace.at(root), Path(tempfile.mkdtemp(dir=tmp_path))
        settings = load_settings(workspace, None, {"sweeps": sweeps})
        requests = choose_sweeps(settings, [*names, *sweeps])
        intake = ingest(workspace, goal_of(requests), folder, settings)
        require_stages(intake)
        intake.raise_faults()
        study = plan_study(requests, intake, folder, settings)
        return SimpleNamespace(study=study, folder=folder, settings=settings, intake=intake)

    return planned


@pytest.fixture
def sweep(plan):
    def solved(root, *names, **sweeps):
        p = plan(root, *names, **sweeps)
        reports = {name: run_here(name, p.folder, p.settings) for name in p.study.shared_stages}
        base = Base(p.folder, p.settings, p.intake, reports)
        readings = [(point, solve_point(point, base, run_here)) for point in p.study.points]
        conclude_study(p.study, base, readings, 0.0)
        return read_table(p.folder, "sensitivity")

    return solved


def column(table, name, **filters):
    return table.filter(**filters)[name].to_list()


@pytest.mark.slow
def test_rates_move_as_the_paper_says(sweep):
    names = ("km-per-month", "handling-time", "tyre-life", "speed-loss")
    adjusted = {name: {"factors": 1.1, "measures": "procurement"} for name in names}

    table = sweep(CASES / "rates-itemised", **adjusted)

    change = dict(table.select("sweep", "change").rows())
    assert table["base_value"][0] == pytest.approx(
        expected_of("rates-itemised")["procurement_budget"]
    )
    assert max(change, key=lambda name: abs(change[name])) == "km-per-month"
    assert {name for name in change if change[name] < 0} == {"km-per-month", "tyre-life"}
    assert table["is_effect"].all()
    # 104 loads, each with a tenth more of its handling cost and the surcharge on that.
    handling_cost = expected_of("rates-itemised")["handling_cost"]
    assert change["handling-time"] == pytest.approx(104 * 0.1 * handling_cost * 1.205, rel=1e-5)


@pytest.mark.slow
def test_the_tender_papers_figures(sweep):
    nominal = {"measures": "award_cost"}
    sweeps = {
        "tender-demand": {"factors": [0.5, 2], **nominal},
        "fares": {"factors": 0.8, **nominal},
        "product-price": {"factors": 0.6, **nominal},
        "loss": {"factors": 1.5, **nominal},
    }

    table = sweep(CASES / "carriers-as-printed", **sweeps)

    # Its figure 12, then sections 5-2, 5-1 and 5-5.
    assert column(table, "value", sweep="tender-demand") == pytest.approx([2.694e7, 1.054e8], 3e-3)
    assert column(table, "change_share", sweep="fares") == pytest.approx([-0.12], abs=0.01)
    assert column(table, "change_share", sweep="product-price") == pytest.approx([-0.17], abs=0.01)
    assert column(table, "change_share", sweep="loss") == pytest.approx([0.2], abs=0.01)


@pytest.fixture
def tender(tmp_path):
    """Five full trips are needed: A makes four at 100, and B the last at 130."""
    write_raw(
        tmp_path,
        products="product_id\np\n",
        truck_types="truck_type,max_payload_t\nt,20\n",
        carrier_demand="lane_id,product_id,demand_t\nab,p,100\n",
        carrier_fleets="carrier_id,truck_type,max_trips\nA,t,4\nB,t,4\n",
        carrier_bids="carrier_id,lane_id,truck_type,price_per_trip\nA,ab,t,100\nB,ab,t,130\n",
    )
    return tmp_path


def test_a_step_with_no_answer_is_a_row_that_says_why(sweep, tender):
    nominal = {"measures": "award_cost"}

    table = sweep(
        tender,
        **{"fleet-size": {"factors": [0.5, 0.75], **nominal}},
        payload={"vary": "truck_types.max_payload_t", "values": [0], **nominal},
        gap={"vary": "carriers.gap", "values": [2], **nominal},
    )

    assert table.select("step", "status", "value", "change").rows() == [
        ("-50%", "infeasible", None, None),
        ("-25%", "solved", 560, 30),
        ("= 0", "invalid", None, None),
        ("= 2", "invalid", None, None),
    ]
    notes = table["note"].to_list()
    assert "20" in notes[0]
    assert "max_payload_t: found '0', expected above 0" in notes[2]
    assert "carriers.gap: found '2'" in notes[3]


def test_an_unset_delta_is_swept_round_its_default(sweep, tender):
    (tender / "haulplan.toml").write_text("carriers.spread = [1, 1, 1, 1.4]")

    table = sweep(tender, delta={"factors": 0.25})

    # Six trips, 660, cover the least of 120 t. The other 20 t take a trip at 130, or else δ a
    # tonne, which is 2 · 130 / 20 = 13 by default and 3.25 at a quarter of that.
    assert table.select("base_value", "value").row(0) == pytest.approx((790, 725))


def test_only_whole_number_settings_are_rounded(plan, tender):
    draws = {"vary": "carriers.replications", "factors": 0.3333}

    points = plan(tender, "gamma", draws=draws).study.points

    assert [point.settings for point in points if point.sweep] == [
        {"carriers.worst_case_weight": 0.1},
        {"carriers.worst_case_weight": 2},
        {"carriers.replications": 333},
    ]


@pytest.mark.slow
def test_deliveries_move_as_the_paper_says(sweep, tmp_path):
    write_raw(
        tmp_path,
        tanks="site_id,product_id,capacity_l,opening_l\ns,p,30000,5000\n",
        tank_demand="site_id,product_id,starts_at,ends_at,volume_l\n"
        "s,p,2027-03-01T00:00:00,2027-03-02T00:00:00,20000\n",
        depot_stock="site_id,product_id,available_l\nd,p,100000\n",
        trucks="truck_id,truck_type,depot_id,max_hours\n1,t,d,20\n",
        truck_types="truck_type,capacity_l,cost_per_km\nt,10000,1\n",
        distances="from_site,to_site,length_km,hours\nd,s,50,1\n",
    )
    (tmp_path / "haulplan.toml").write_text(
        "planning_date = 2027-03-01\nsensitivity = { repeats = 1, measures = 'delivery_cost' }\n"
        "deliveries = { days = 1, end_cover_days = 0, weights = { cost = 1 } }\n"
    )
    factors = {"demand": 1.5, "truck-size": 2, "truck-hours": 0.15}

    table = sweep(tmp_path, **{name: {"factors": factor} for name, factor in factors.items()})

    # 15,000 l are lacking, and a round trip costs 100 and takes two hours.
    assert table.select("base_value", "value", "status", "is_effect").rows() == [
        (200, 300, "solved", True),
        (200, 100, "solved", True),
        (200, None, "infeasible", None),
    ]


def test_only_the_stages_between_a_change_and_its_figures_run(plan):
    p = plan(
        ROOT,
        "speed-loss",
        "fares",
        "truck-hours",
        inflation={"vary": "budget.inflation_share"},
        interest={"vary": "rates.interest_rate", "measures": ["budget", "award_cost"]},
        hours={"vary": "deliveries.end_cover_days"},
    )
    study = p.study

    assert {point.sweep: point.stages for point in study.points if point.sweep} == {
        "speed-loss": ("rates", "budget"),
        "fares": ("carriers",),
        "truck-hours": ("deliveries",),
        "inflation": ("budget",),
        "interest": ("rates", "siting", "budget"),
        "hours": ("deliveries", "siting", "budget"),
    }
    assert set(study.shared_stages) == {"routes", "rates", "siting", "supply"}
    seeds = [n.settings for n in study.points if not n.sweep and n.stages == ("deliveries",)]
    assert seeds == [{}, {"seed": 1}, {"seed": 2}, {"seed": 3}]
    # Its trucks' costs come from truck_costs, which deliveries itself does not read.
    hours = next(point for point in study.points if point.sweep == "truck-hours")
    base = Base(p.folder, p.settings, p.intake, {})
    assert list(checked_tables(hours, base, p.settings)) == ["trucks"]


def test_presets_without_data_are_passed_over_unless_named(plan, tender):
    study = plan(tender).study

    swept = {point.sweep for point in study.points} - {None}
    assert swept == {"fares", "fleet-size", "tender-demand", "gamma", "delta"}
    assert "tyre-price" in study.notices[0]
    with pytest.raises(InputError, match=r"sweep product-price.*numbers to scale"):
        plan(tender, "product-price")
    with pytest.raises(InputError, match="rates has no truck_costs"):
        plan(tender, "tyre-price")
    with pytest.raises(InputError, match="sweep tyre-price: expected to move one of procurement"):
        plan(tender, "fares", "tyre-price")
    with pytest.raises(InputError, match="did you mean fares"):
        plan(tender, "fare")
    with pytest.raises(InputError, match="unset; give values"):
        plan(tender, "carriers.max_carriers")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({}, "vary: expected this key"),
        ({"vary": "roads.tol"}, "did you mean roads.toll"),
        ({"vary": "time_zone"}, "a stage's setting"),
        ({"vary": "roads.terrain"}, "a column of numbers"),
        ({"vary": "supply.sampling"}, "a number to scale"),
        ({"vary": "roads.terrain", "values": ["steep"]}, "one of flat"),
        ({"vary": "roads.toll", "where": {"road": "a"}}, "did you mean road_id"),
        ({"vary": "seed", "where": {"road_id": "a"}}, "a table's column"),
        ({"vary": "roads.toll", "factors": [1], "values": [1]}, "only one of"),
        ({"vary": "roads.toll", "measures": ["budgt"]}, "did you mean budget"),
        ({"vary": "roads.toll", "factor": 2}, "did you mean factors"),
    ],
)
def test_a_slip_names_the_sweep_and_the_cause(content, message):
    with pytest.raises(InputError, match=message) as raised:
        settings_with(sweeps={"mine": content})

    assert "sweeps.mine" in str(raised.value)


def test_presets_name_real_things_and_no_name_is_both_a_column_and_a_setting():
    settings = settings_with(sweeps={name: {} for name in presets()})

    assert COLUMNS.isdisjoint(setting_values(settings))
