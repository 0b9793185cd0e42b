"""Warm starts and dispatched trips."""

import pytest

from haulplan.catalog import STAGES
from haulplan.errors import InfeasibleError, InputError
from haulplan.execution import compute_audited
from tests.deliveries.cases import at, one_station, plan, sales, stock, tank
from tests.helpers import CASES, tables_of
from tests.tours.cases import cost, given, order, tours, two_customers

pytestmark = pytest.mark.slow


def marked(*trip_ids):
    return {"dispatched_trips": [{"trip_id": trip_id} for trip_id in trip_ids]}


@pytest.fixture(scope="module")
def apart():
    """Two trips where one would do: to a at 02:00, and to b at 12:00."""
    orders = [order("1", "a", 4000, hours=(2, 2)), order("2", "b", 5000, hours=(12, 12))]
    return tours(two_customers(orders=orders))


def test_a_warm_start_keeps_a_plan_that_there_is_no_time_to_find():
    tables, week = tables_of(CASES / "deliveries-week"), {"days": 7, "max_stops": 3}
    good = tours(tables, time_limit_s=6, **week)
    warm = tours(tables, good, time_limit_s=0.01, **week)
    cold = tours(tables, good, time_limit_s=0.01, warm_start=False, **week)
    assert cost(warm) <= cost(good) + 1e-6
    assert cost(cold) == cost(tours(tables, time_limit_s=0.01, **week))


def test_a_dispatched_trip_stays_though_a_better_plan_exists(apart):
    assert cost(tours(two_customers(), apart)) == 120
    new = tours(two_customers(**marked("T1")), apart)
    assert cost(new) == 160
    for table in ("trip_legs", "drops"):
        assert new[table].filter(trip_id="T1").equals(apart[table].filter(trip_id="T1"))
    assert new["trips"].select("trip_id", "is_dispatched").rows() == [("T1", True), ("T2", False)]


@pytest.mark.parametrize("hours", [1.75, 2.25, 5])
def test_an_order_on_its_way_or_delivered_is_not_served_twice(apart, hours):
    new = tours(
        two_customers(**marked("T1"), depot_stock=[stock("depot", 5000)]), apart, start=at(hours)
    )
    assert sorted(new["drops"]["order_id"]) == ["1", "2"]
    assert new["trips"]["load_at"].max() >= at(max(2.5, hours))


def test_a_tank_counts_on_a_dispatched_direct_trip():
    direct = plan(one_station())
    first = direct["drops"].row(0, named=True)
    new = tours(one_station(**marked(first["trip_id"])), direct)
    assert new["drops"].row(0, named=True) == first
    assert (new["trips"].height, new["drops"]["volume_l"].sum()) == (2, 16_000)

    fuller = one_station(tanks=[tank("a", opening=20_000)], tank_demand=[sales("a", 10)])
    with pytest.raises(InfeasibleError, match=f"trip {first['trip_id']} would overfill a, diesel"):
        tours(fuller | marked(first["trip_id"]), direct)


def test_marks_that_cannot_be_honoured_are_reported(apart):
    with pytest.raises(InputError, match="none yet"):
        tours(two_customers(**marked("T1")))
    with pytest.raises(InfeasibleError, match="1,000 l more diesel at depot"):
        tours(two_customers(**marked("T1"), depot_stock=[stock("depot", 3000)]), apart)
    result = compute_audited(STAGES["deliveries"], given(two_customers(**marked("T0")), apart))
    assert "taken as done: T0" in result.notices[0]
