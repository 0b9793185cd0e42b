"""Each rule, on a case small enough to work by hand."""

import polars as pl
import pytest

from haulplan.errors import InfeasibleError
from tests.deliveries.cases import (
    at,
    one_station,
    road,
    sales,
    stock,
    tank,
    truck,
    truck_type,
    window,
)
from tests.helpers import sql_faults_and_warnings
from tests.tours.cases import cost, holds, order, plane, reasons, site, tours, two_customers

pytestmark = pytest.mark.slow

METERLESS = [truck_type(has_flow_meter=False)]
TWO_PRODUCTS = {
    "orders": [order("1", "a", 4000), order("2", "b", 5000, "petrol")],
    "depot_stock": [stock("depot"), stock("depot", product="petrol")],
}
BY_WEIGHT = {"products": [{"product_id": "diesel", "density_kg_per_l": 0.84}]}


@pytest.mark.parametrize(
    ("changes", "settings", "expected"),
    [
        ({}, {}, 120),
        ({}, {"max_stops": 1}, 160),
        ({"truck_types": METERLESS}, {}, 160),
        ({"truck_types": METERLESS, "compartments": holds(4000, 6000)}, {}, 120),
        ({"truck_types": METERLESS, "compartments": holds(3000, 7000)}, {}, 160),
        (TWO_PRODUCTS, {}, 160),
        (TWO_PRODUCTS | {"compartments": holds(1000, 3000, 3500, 1600)}, {}, 120),
        (TWO_PRODUCTS | {"compartments": holds(3000, 3500, 3400)}, {}, 160),
        (BY_WEIGHT | {"truck_types": [truck_type(max_payload_t=7.56)]}, {}, 120),
        (BY_WEIGHT | {"truck_types": [truck_type(max_payload_t=7.55)]}, {}, 160),
        (
            {"orders": [order("1", "a", 10, hours=(1, 2)), order("2", "b", 10, hours=(6, 7))]},
            {},
            120,
        ),
        (
            {"orders": [order("1", "a", 10, hours=(1, 2)), order("2", "b", 10, hours=(7, 8))]},
            {},
            160,
        ),
        ({"orders": [order("1", "a", 10, hours=(0, 2)), order("2", "b", 10, ready=2)]}, {}, 160),
        (
            {"delivery_windows": [window("a", "01:00", "02:00"), window("b", "20:00", "21:00")]},
            {},
            160,
        ),
        ({"trucks": [truck("t1", hours=1.9), truck("t2", hours=1)]}, {}, 160),
        (
            {
                "trucks": [truck("t1"), truck("t2")],
                "barred_trucks": [
                    {"site_id": "a", "truck_id": "t1"},
                    {"site_id": "b", "truck_id": "t2"},
                ],
            },
            {},
            160,
        ),
    ],
)
def test_two_customers_share_a_trip_only_where_the_rules_allow(changes, settings, expected):
    plan = tours(two_customers(**changes), **settings)
    assert (cost(plan), reasons(plan)) == (expected, {})


def test_only_an_order_too_large_for_any_truck_is_split():
    orders = [order("large", "a", 25_000.5), order("small", "b", 6000)]
    plan = tours(two_customers(orders=orders))
    served = plan["drops"].group_by("order_id").agg(pl.n_unique("trip_id"), pl.sum("volume_l"))
    assert sorted(served.rows()) == [("large", 3, 25_000.5), ("small", 1, 6000)]
    assert cost(plan) == 3 * 60 + 100


def test_a_truck_reloads_where_there_is_stock_and_ends_at_home():
    tables = two_customers(
        orders=[order("1", "a", 9000), order("2", "b", 9000)],
        depot_stock=[stock("depot", 9000), stock("far")],
        distances=plane(depot=(0, 0), a=(30, 0), far=(60, 0), b=(30, 40)),
    )
    plan = tours(tables)
    assert plan["trips"].select("depot_id", "end_depot_id").rows() == [
        ("depot", "far"),
        ("far", "depot"),
    ]
    assert cost(plan) == 30 + 30 + 50 + 50
    assert list(reasons(tours(tables, home_depot_only=True)).values()) == ["depot_stock"]


def test_a_truck_whose_depot_is_dry_drives_empty_to_another():
    distances = plane(depot=(0, 0), other=(0, 40), a=(30, 0), b=(30, 40))
    plan = tours(two_customers(depot_stock=[stock("other")], distances=distances))
    assert plan["trips"]["length_km"].to_list() == [40, 30 + 40 + 30]


def test_products_come_from_whichever_depots_have_them():
    tables = two_customers(
        orders=[order("1", "a", 5000), order("2", "a", 5000, "petrol")],
        depot_stock=[stock("depot"), stock("near", 4999, "petrol"), stock("far", product="petrol")],
        distances=plane(depot=(0, 0), a=(10, 0), near=(12, 0), far=(90, 0)),
    )
    plan = tours(tables)
    assert (cost(plan), reasons(plan)) == (180, {})


def test_a_tank_tops_up_an_order_to_the_minimum_load():
    tables = two_customers(
        orders=[order("1", "b", 1000)],
        tanks=[tank("a")],
        tank_demand=[sales("a", 100)],
        truck_types=[truck_type(min_load_l=8000)],
    )
    plan = tours(tables)
    assert (cost(plan), reasons(plan)) == (120, {})
    assert plan["drops"]["volume_l"].sum() >= 8000


def test_full_loads_are_made_up_across_stations():
    tanks = [tank(name, capacity=7000, opening=2000, safety=0) for name in "ab"]
    tables = two_customers(orders=[], tanks=tanks, tank_demand=[sales(name, 2400) for name in "ab"])
    assert tours(tables, full_loads_only=True)["drops"]["volume_l"].sum() == 10_000


def test_one_bay_makes_trucks_load_in_turn():
    def served(bays):
        sites = [site("depot", "depot", 1, loading_bays=bays), site("a"), site("b")]
        orders = [order(str(n), "a", 9000, hours=(0, 2.6)) for n in range(3)]
        return tours(two_customers(orders=orders, sites=sites, trucks=[truck(n) for n in "xyz"]))[
            "trips"
        ].height

    assert (served(1), served(2)) == (2, 3)


def test_a_long_drive_stops_for_breaks():
    tables = two_customers(orders=[order("1", "a", 10)], distances=[road("depot", "a", 300, 5)])
    plan = tours(tables, break_after_h=4.5)
    assert plan["driver_breaks"]["starts_at"].to_list() == [at(4.5), at(9.75)]
    assert plan["trips"]["return_at"].item() == at(11.5)


def test_a_break_on_the_way_back_does_not_narrow_the_window():
    orders, distances = [order("1", "a", 10, hours=(6, 6.5))], [road("depot", "a", 300, 5)]
    assert cost(tours(two_customers(orders=orders, distances=distances), break_after_h=4.5)) == 600


def test_no_break_is_due_after_exactly_the_limit():
    tables = two_customers(
        orders=[order("1", "a", 10)],
        distances=[road("depot", "a", 100, 2.25)],
        trucks=[truck("t1", hours=4.5)],
    )
    plan = tours(tables, break_after_h=4.5)
    assert (cost(plan), plan["driver_breaks"].height) == (200, 0)


def test_a_driver_rests_at_the_depot_between_short_trips():
    orders = [order(str(n), "b", 9000) for n in range(3)]
    plan = tours(two_customers(orders=orders), break_after_h=4.5)
    assert plan["driver_breaks"].select("kind", "starts_at").rows() == [("depot", at(200 / 60))]


def test_daily_driving_spreads_trips_over_days():
    orders = [order(str(n), "b", 9000, hours=(0, 48)) for n in range(5)]
    plan = tours(
        two_customers(orders=orders, trucks=[truck("t1") | {"max_daily_driving_h": 4}]), days=2
    )
    assert plan["trips"]["load_at"].dt.day().to_list() == [1, 1, 2, 2]
    assert list(reasons(plan).values()) == ["driving_limits"]


def test_each_order_that_cannot_be_served_says_why():
    points = dict.fromkeys(("a", "barred", "shut"), (30, 0))
    plan = tours(
        two_customers(
            orders=[
                order("fine", "a", 100),
                order("next week", "a", 100, hours=(200, 210)),
                order("too soon", "a", 100, hours=(0, 0.25)),
                order("island", "island", 100),
                order("lpg", "a", 100, "lpg"),
                order("lane", "barred", 100),
                order("night", "shut", 100, hours=(1, 5)),
            ],
            distances=plane(depot=(0, 0), **points),
            barred_trucks=[{"site_id": "barred", "truck_type": "rigid"}],
            delivery_windows=[window("shut", "08:00", "18:00")],
        )
    )
    assert plan["drops"]["order_id"].to_list() == ["fine"]
    assert reasons(plan) == {
        "next week": "outside_horizon",
        "too soon": "travel_time",
        "island": "no_route",
        "lpg": "depot_stock",
        "lane": "barred_trucks",
        "night": "delivery_windows",
    }


def test_an_order_under_the_minimum_load_is_not_sent():
    plan = tours(two_customers(truck_types=[truck_type(min_load_l=9500)]))
    assert (plan["trips"].height, set(reasons(plan).values())) == (0, {"min_load"})


def test_scarce_stock_goes_to_a_tank_before_an_order():
    tables = one_station(orders=[order("1", "b", 5000)], depot_stock=[stock("depot", 18_000)])
    tables["distances"] = two_customers()["distances"]
    assert reasons(tours(tables)) == {"1": "depot_stock"}


def test_a_short_tank_stops_the_run_unless_shortages_are_allowed():
    tables = one_station(depot_stock=[stock("depot", 9000)])
    with pytest.raises(
        InfeasibleError, match=r"No plan can meet(.|\n)*7,000 l short.*too little stock"
    ):
        tours(tables)
    shortage = tours(tables, allow_shortages=True)["shortages"].row(0, named=True)
    assert (shortage["short_l"], shortage["short_at"]) == (7000, at(17))


def test_stock_is_dropped_late_unless_it_costs_more_at_the_depot():
    def first_drop(depot_rate):
        tables = one_station(tanks=[tank("a", holding=0.001)], tank_demand=[sales("a", 12_000)])
        tables["depot_stock"][0]["holding_cost_per_l_day"] = depot_rate
        return tours(tables)["drops"].select("arrive_at", "volume_l").row(0)

    assert first_drop(0) == (at(16), 4000)
    assert first_drop(0.002) == (at(1), 10_000)


def test_risk_reverses_a_tour_so_that_the_dangerous_road_is_driven_empty():
    distances = [
        road("depot", "a", 30, risk=9),
        road("a", "b", 40, risk=1),
        road("depot", "b", 50, risk=1),
        road("b", "depot", 45),
    ]
    plans = [
        tours(two_customers(distances=distances), weights={name: 1}) for name in ("cost", "risk")
    ]
    assert [plan["drops"]["site_id"].to_list() for plan in plans] == [["a", "b"], ["b", "a"]]
    assert plans[0]["delivery_payoff"].select("cost", "risk").rows()[:2] == [(115, 10), (120, 2)]


def test_with_nothing_to_deliver_no_truck_moves():
    assert tours(two_customers(orders=[order("1", "a", 10, hours=(50, 60))]))["trips"].is_empty()
    assert tours(one_station(tank_demand=[sales("a", 10)]))["trips"].is_empty()


def test_orders_that_make_no_sense_are_refused_at_their_line():
    orders = [order("1", "b", 10, hours=(5, 4)), order("2", "a", 10)]
    faults, _ = sql_faults_and_warnings("deliveries", one_station(orders=orders))
    assert [(fault.line, fault.column) for fault in faults] == [(3, "product_id"), (2, "latest_at")]
    faults, _ = sql_faults_and_warnings("deliveries", two_customers(orders=[]))
    assert [fault.file for fault in faults] == ["data/raw/tanks.csv"]


def test_a_ban_that_can_bar_nothing_draws_a_warning():
    bans = [
        {"site_id": "A"},
        {"site_id": "b", "truck_type": "artic", "truck_id": "t1"},
        {"site_id": "b", "truck_type": "rigid", "truck_id": "t1"},
    ]
    _, warnings = sql_faults_and_warnings("deliveries", two_customers(barred_trucks=bans))
    assert warnings == [
        "barred_trucks, line 2: this bars nothing, as the plan has no site A; did you mean a?",
        "barred_trucks, line 3: this bars nothing, as truck t1 is of type rigid",
    ]
