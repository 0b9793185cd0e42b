"""Warm starts and dispatched trips."""

import pytest

from haulplan.catalog import STAGES
from haulplan.errors import InfeasibleError, InputError
from haulplan.execution import compute_audited
from tests.deliveries.cases import at, one_station, plan, road, sales, stock, tank, truck
from tests.helpers import CASES, tables_of
from tests.tours.cases import cost, given, order, plane, tours, two_customers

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


@pytest.mark.parametrize(
    "other",
    [order("1", "b", 4000), order("1", "a", 4000, "petrol"), order("1", "a", 4000, hours=(9, 20))],
)
def test_a_new_order_under_a_dispatched_id_is_refused(apart, other):
    with pytest.raises(InputError, match="trip T1 serves: diesel to a at 2027-03-01 02:00"):
        tours(two_customers(orders=[other], **marked("T1")), apart)


@pytest.mark.parametrize(
    ("daily_h", "break_after_h", "leaves_h"), [(9, None, 24), (None, 9, 8.75), (None, None, 8)]
)
def test_a_trip_that_is_over_counts_towards_its_drivers_limits(daily_h, break_after_h, leaves_h):
    far = {"distances": [road("depot", "a", 200, 4)]}
    morning = tours(two_customers(orders=[order("1", "a", 10, hours=(4, 4))], **far))
    tables = two_customers(
        orders=[order("2", "a", 10, hours=(8, 40))],
        trucks=[truck("t1") | {"max_daily_driving_h": daily_h}],
        **far | marked("T1"),
    )
    new = tours(tables, morning, start=at(8), days=2, break_after_h=break_after_h)
    assert new["trips"]["depart_at"].max() == at(leaves_h)


def test_the_rest_of_a_split_order_may_be_split_again():
    tables = two_customers(orders=[order("1", "a", 18_000)])
    first = tours(tables)
    sent_l = first["drops"].filter(trip_id="T1")["volume_l"].sum()
    scarce = tables | marked("T1") | {"depot_stock": [stock("depot", sent_l + 5000)]}
    assert tours(scarce, first)["drops"]["volume_l"].sum() == sent_l + 5000


def test_a_truck_that_cannot_get_home_is_named():
    tables = two_customers(
        orders=[order("1", "a", 9000, hours=(1, 1)), order("2", "b", 9000)],
        depot_stock=[stock("depot", 9000), stock("far")],
        distances=plane(depot=(0, 0), a=(30, 0), far=(60, 0), b=(30, 40)),
    )
    cut_off = (
        tables | marked("T1") | {"orders": tables["orders"][:1], "trucks": [truck("t1", hours=1.5)]}
    )
    result = compute_audited(STAGES["deliveries"], given(cut_off, tours(tables)))
    assert result.notices[-1].startswith("Truck t1 ends the plan at far")


def test_marks_that_cannot_be_honoured_are_reported(apart):
    with pytest.raises(InputError, match="none yet"):
        tours(two_customers(**marked("T1")))
    with pytest.raises(InfeasibleError, match="1,000 l more diesel at depot"):
        tours(two_customers(**marked("T1"), depot_stock=[stock("depot", 3000)]), apart)
    result = compute_audited(STAGES["deliveries"], given(two_customers(**marked("T0")), apart))
    assert "taken as done: T0" in result.notices[0]
