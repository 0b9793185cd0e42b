"""What the searches alone could cause must not pass for an effect."""

import pytest

from haulplan.execution import StageReport, write_tables
from haulplan.sensitivity.points import Point, Reading
from haulplan.sensitivity.reading import take_reading
from haulplan.sensitivity.tabulating import sensitivity_table
from haulplan.sensitivity.tornado import tornado_lines
from haulplan.stage import Solve
from tests.helpers import typed


def table_of(measure, stage, bases, **steps):
    solved = [(Point("base", (measure,), (stage,)), {measure: base}) for base in bases]
    solved += (
        (Point(name, (measure,), (stage,), sweep=name, step="+10%"), {measure: reading})
        for name, reading in steps.items()
    )
    return sensitivity_table(solved, "EUR")


def searched(value, **more):
    return Reading("solved", value, **{"gap": 200.0} | more)


SEEDS = [searched(value) for value in (1000, 1002, 998, 1000)]


def test_other_seeds_set_the_margin_of_a_search():
    table = table_of("delivery_cost", "deliveries", SEEDS, small=searched(1005), big=searched(990))

    # t(0.975, 3) = 3.182, and the four values have a standard deviation of 1.633.
    assert table["margin"].to_list() == pytest.approx([3.182 * 1.633 * 2**0.5] * 2, rel=1e-3)
    assert table["is_effect"].to_list() == [False, True]
    title, big, small, _, legend = tornado_lines(table)
    assert title.endswith("1,000 EUR")
    assert big.split()[:3] == ["big", "+10%", "█" * 16 + "│"]
    assert small.split()[:3] == ["small", "+10%", "│" + "░" * 8]
    assert "noise" in legend


def test_a_search_cut_short_is_trusted_only_as_far_as_it_was_proved():
    table = table_of(
        "delivery_cost",
        "deliveries",
        SEEDS,
        slow=searched(1100, is_cut_short=True),
        unbounded=searched(2000, is_cut_short=True, gap=None),
    )

    assert table.select("margin", "is_effect").rows() == [(400, False), (None, False)]
    assert "time_limit_s" in table["note"][0]


def test_an_awards_margin_is_the_two_proved_gaps():
    table = table_of("award_cost", "carriers", [searched(500, gap=3)], x=searched(504, gap=2))

    assert table.select("margin", "is_effect").rows() == [(5, False)]


def test_a_step_that_mends_an_infeasible_base_keeps_its_value():
    table = table_of("award_cost", "carriers", [Reading("infeasible")], x=searched(504))

    assert table.select("base_value", "value", "change").rows() == [(None, 504, None)]
    assert "no plan" in next(tornado_lines(table))


def test_a_loop_with_no_plan_does_not_pass_for_a_saving(tmp_path):
    write_tables(tmp_path, {"loop_costs": typed("loop_costs", {"total_cost": [70]})})
    solves = [Solve("a", "feasible", 70, 63, 0), Solve("b", "infeasible", None, None, 0)]

    def reading(solves):
        report = StageReport("refuelling", 0, [], [], ["b runs dry"], solves)
        return take_reading("refuelling_cost", tmp_path, {"refuelling": report})

    assert reading(solves) == Reading("infeasible", note="b runs dry")
    assert reading(solves[:1]) == Reading("solved", 70, gap=pytest.approx(7))
