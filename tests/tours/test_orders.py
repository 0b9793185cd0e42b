"""Orders that share a site, outgrow a truck or meet a queue, each worked by hand."""

import pytest

from tests.deliveries.cases import at, one_station, road, sales, stock, truck, truck_type
from tests.tours.cases import cost, holds, order, plane, reasons, site, tours, two_customers

pytestmark = pytest.mark.slow

ROUND_TRIP = 60
ONE_BAY = [site("depot", "depot", 1, loading_bays=1), site("a"), site("b")]
RIGID_AND_ARTIC = {
    "orders": [order("1", "a", 15_000, hours=(1, 6))],
    "truck_types": [truck_type(), truck_type("artic", 30_000)],
    "trucks": [truck("t1"), truck("t2", kind="artic")],
}


def at_a(*volumes_and_hours):
    return [order(str(n), "a", v, hours=hours) for n, (v, hours) in enumerate(volumes_and_hours)]


@pytest.mark.parametrize(
    ("changes", "trips"),
    [
        ({"orders": at_a((6000, (0, 12)), (6000, (6, 12)))}, 2),
        ({"orders": at_a((3000, (0, 12)), (3000, (6, 12)), (6000, (8, 20)), (4000, (14, 20)))}, 2),
        ({"orders": at_a(*((v, (0, 24)) for v in [4000] * 3 + [6000] * 3))}, 3),
        ({"orders": at_a(*((v, (0, 24)) for v in [5000, 4000, 3000, 3000, 3000, 2000]))}, 2),
        (
            {
                "orders": at_a(*((1000 + 10 * n, (n / 2, n / 2 + 2)) for n in range(1, 16))),
                "compartments": holds(2000, 3000, 5000),
                "truck_types": [truck_type(has_flow_meter=False)],
            },
            5,
        ),
    ],
)
def test_the_orders_of_one_site_take_the_fewest_trips(changes, trips):
    plan = tours(two_customers(**changes))
    assert (cost(plan), reasons(plan)) == (trips * ROUND_TRIP, {})


def test_an_order_without_stock_does_not_hold_up_a_later_one_at_its_site():
    orders = [
        order("early", "a", 100, "lpg", hours=(0, 2)),
        order("open", "a", 100, "lpg"),
        order("late", "a", 100, hours=(5, 10)),
    ]
    assert set(reasons(tours(two_customers(orders=orders)))) == {"early", "open"}


@pytest.mark.parametrize(
    ("volumes_l", "min_load_l", "trips"),
    [([11_000], 4000, 2), ([21_000], 7000, 3), ([6000, 3000, 2000], 4000, 2)],
)
def test_a_split_leaves_enough_for_the_last_load(volumes_l, min_load_l, trips):
    orders = at_a(*((volume_l, (0, 24)) for volume_l in volumes_l))
    plan = tours(two_customers(orders=orders, truck_types=[truck_type(min_load_l=min_load_l)]))
    assert (cost(plan), reasons(plan)) == (trips * ROUND_TRIP, {})


def test_a_tank_leaves_enough_stock_for_its_last_load():
    tables = one_station(
        tank_demand=[sales("a", 19_000)],
        depot_stock=[stock("depot", 11_000)],
        truck_types=[truck_type(min_load_l=4000)],
    )
    assert tours(tables)["drops"]["volume_l"].sum() == 11_000


@pytest.mark.parametrize(
    ("changes", "trips"),
    [
        ({}, 1),
        ({"barred_trucks": [{"site_id": "depot", "truck_id": "t2"}]}, 2),
        ({"truck_types": [truck_type(), truck_type("artic", 30_000, min_load_l=20_000)]}, 2),
        (
            {
                "trucks": [truck("t1"), truck("t2", "far", kind="artic")],
                "distances": [road("depot", "a", 30, 0.5), road("far", "depot", 900, 15)],
            },
            2,
        ),
    ],
)
def test_an_order_is_split_if_the_large_truck_cannot_bring_it(changes, trips):
    plan = tours(two_customers(**RIGID_AND_ARTIC | changes))
    assert (cost(plan), reasons(plan)) == (trips * ROUND_TRIP, {})


@pytest.mark.parametrize("home", ["depot", "far"])
def test_a_dearer_truck_takes_what_is_under_the_cheaper_ones_minimum(home):
    tables = two_customers(
        orders=[order("1", "a", 6000)],
        truck_types=[truck_type(per_km=1.5), truck_type("artic", 30_000, min_load_l=15_000)],
        trucks=[truck("t1", home), truck("t2", kind="artic")],
        depot_stock=[stock("depot"), stock("far")],
        distances=plane(depot=(0, 0), a=(30, 0), far=(130, 0)),
    )
    assert cost(tours(tables)) == 1.5 * {"depot": 60, "far": 200}[home]


def test_a_truck_loads_early_and_waits_to_leave_the_bay_free():
    orders = [order(name, name, 9000, hours=(6, 6.25)) for name in "ab"]
    tables = two_customers(orders=orders, trucks=[truck("t1"), truck("t2")], sites=ONE_BAY)
    plan = tours(tables)
    assert (cost(plan), reasons(plan)) == (160, {})
    assert list(reasons(tours(tables, max_wait_h=0)).values()) == ["loading_bays"]


def test_a_plan_that_starts_late_in_the_day_still_reaches_another_depot():
    tables = two_customers(
        orders=[order("1", "a", 4000, hours=(30, 40))],
        depot_stock=[stock("other")],
        distances=plane(depot=(0, 0), a=(30, 0), other=(90, 0)),
        trucks=[truck("t1") | {"max_daily_driving_h": 9}],
    )
    assert cost(tours(tables, start=at(23))) == 90 + 60 + 30


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"orders": [order("1", "a", 10, hours=(23.75, 48))]}, "outside_horizon"),
        ({"orders": [order("1", "a", 10, hours=(0, 72), ready=30)]}, "outside_horizon"),
        (
            {
                "truck_types": [truck_type(min_load_l=9500)],
                "trucks": [truck("t1") | {"max_daily_driving_h": 9}],
            },
            "min_load",
        ),
        (
            {
                "depot_stock": [stock("other")],
                "distances": [*two_customers()["distances"], road("other", "a", 10)],
            },
            "depot_stock",
        ),
    ],
)
def test_the_reason_is_a_limit_that_binds(changes, reason):
    assert set(reasons(tours(two_customers(**changes))).values()) == {reason}
