"""When demand cannot be met."""

import polars as pl
import pytest

from haulplan.deliveries.shortfall import verdict
from haulplan.dispatch.outputs import LIMITS
from haulplan.errors import InfeasibleError
from tests.deliveries.cases import (
    at,
    one_station,
    plan,
    road,
    sales,
    stock,
    tank,
    truck,
    truck_type,
    window,
)

BINDING = {
    "opening_stock": ({"tanks": [tank("a", opening=1500)]}, {}),
    "no_route": ({"distances": [road("depot", "elsewhere", 5)]}, {}),
    "travel_time": ({"tanks": [tank("a", opening=2500)]}, {}),
    "delivery_windows": ({"delivery_windows": [window("a", "12:00", "20:00")]}, {}),
    "end_cover": ({}, {"end_cover_days": 2}),
    "depot_stock": ({"depot_stock": [stock("depot", 9000)]}, {}),
    "truck_hours": ({"trucks": [truck("t1", hours=3)]}, {}),
    "full_loads": ({"truck_types": [truck_type(capacity=19_000)]}, {"full_loads_only": True}),
    "fleet": ({"truck_types": [truck_type(capacity=1000)]}, {}),
}


@pytest.mark.parametrize("limit", BINDING)
def test_the_error_names_the_tank_and_the_limit_that_binds(limit):
    tables, rules = BINDING[limit]

    with pytest.raises(InfeasibleError, match="No plan can meet the demand") as raised:
        plan(one_station(**tables), **rules)

    assert "a, diesel: " in str(raised.value)
    assert LIMITS[limit] in str(raised.value)


def test_the_error_says_when_the_tank_runs_dry_and_by_how_much():
    with pytest.raises(InfeasibleError) as raised:
        plan(one_station(depot_stock=[stock("depot", 9000)]))

    message = str(raised.value)
    assert "safety stock at 2027-03-01 17:00 and runs dry at 2027-03-01 19:00, 7,000 l" in message
    assert "diesel: the tanks need 16,000 l, and depot_stock has 9,000 l" in message


def test_a_rush_on_the_first_day_is_proved_too_much_for_one_truck():
    """Twelve trips of two hours fit in a week, but all are due by 08:00."""
    names = [f"s{n}" for n in range(12)]
    tables = one_station(
        tanks=[tank(name) for name in names],
        tank_demand=[sales(name, 9000, hours=(0, 9)) for name in names],
        distances=[road("depot", name, 50) for name in names],
    )

    with pytest.raises(InfeasibleError, match=r"No plan can meet the demand.* leaves 8 tanks"):
        plan(tables, days=7)


def test_a_failed_search_is_not_called_impossible():
    assert "one may exist" in verdict(pl.DataFrame({"short_l": [5.0]}), is_certain=False)


def test_a_dry_tank_loses_sales_and_is_filled_when_its_window_opens():
    tables = one_station(delivery_windows=[window("a", "12:00", "20:00")])

    found = plan(tables, allow_shortages=True)

    assert found["shortages"].drop("site_id", "product_id").rows() == [
        (at(8), at(10), pytest.approx(4000), pytest.approx(2000), "delivery_windows")
    ]
    assert found["drops"]["arrive_at"].min() == at(12)
    assert found["tank_levels"]["level_l"].min() == pytest.approx(0, abs=1e-6)
    assert found["tank_levels"]["level_l"][-1] == pytest.approx(2000)


def test_scarce_stock_keeps_every_station_selling_before_any_gets_its_end_cover():
    tables = one_station(
        tanks=[tank("a"), tank("b")],
        tank_demand=[sales("a", 24_000), sales("b", 24_000)],
        distances=[road("depot", "a", 50), road("depot", "b", 60)],
        depot_stock=[stock("depot", 32_000)],
    )

    shortages = plan(tables, allow_shortages=True, end_cover_days=0.25)["shortages"]

    assert shortages.select("short_at", "short_l", "unsold_l").rows() == [(at(24), 6000, 0)] * 2


def test_a_full_load_that_fits_only_between_two_minutes_is_proved_impossible():
    """The load is all the room above safety stock, and the week is too long for the exact model."""
    tables = one_station(
        tank_demand=[sales("a", 240_000, hours=(0, 168))],
        truck_types=[truck_type(capacity=18_000)],
        tanks=[tank("a", opening=10_010)],
    )

    with pytest.raises(InfeasibleError, match=r"(?s)No plan can meet.*full load does not fit"):
        plan(tables, days=7, full_loads_only=True)


def test_a_fraction_of_a_litre_is_not_shown_as_none():
    assert "under 1 l short" in verdict(pl.DataFrame({"short_l": [0.3]}), is_certain=True)
