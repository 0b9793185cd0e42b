"""Tours on the road network, where no lane leads from one station to the next."""

import polars as pl
import pytest

from haulplan.catalog import STAGES
from tests.deliveries.cases import one_station, rules, sales, tank
from tests.deliveries.test_routes import road
from tests.helpers import settings_with, solve_tables
from tests.tours.cases import cost, order, two_customers

pytestmark = pytest.mark.slow


def on_roads(hours, link=None, by_day=None, **settings):
    """From a to b: 10 km through a town, or 30 km round it. The depot is 50 km from each."""
    tables = two_customers(
        orders=[
            order("1", "a", 4000, hours=(hours, hours)),
            order("2", "b", 5000, hours=(hours, hours + 2)),
        ],
        roads=[
            road("west", "depot", "a", 50, 1),
            road("east", "depot", "b", 50, 1),
            road("town", "a", "b", 10, 1000, **link or {}),
            road("ring-1", "a", "bypass", 15, 1),
            road("ring-2", "b", "bypass", 15, 1),
        ],
        road_shifts=[{"road_id": "town", "shift": "day"} | by_day] if by_day else [],
        lanes=[{"lane_id": name, "origin": "depot", "destination": name} for name in "ab"],
    )
    del tables["distances"]
    return solve_tables("deliveries", tables, deliveries=rules(max_stops=2, **settings))


@pytest.mark.parametrize(
    ("hours", "changes", "roads"),
    [
        (12, {}, ["town"]),
        (12, {"weights": {"risk": 1}}, ["ring-1", "ring-2"]),
        (12, {"link": {"hazmat_allowed": False}}, ["ring-1", "ring-2"]),
        (12, {"by_day": {"closed": True}}, ["ring-1", "ring-2"]),
        (2, {"by_day": {"closed": True}}, ["town"]),
    ],
)
def test_the_way_between_stations_follows_weights_bans_and_closures(hours, changes, roads):
    plan = on_roads(hours, **changes)
    assert plan["trip_roads"].filter(seq=2)["road_id"].to_list() == roads
    assert cost(plan) == 100 + (10 if roads == ["town"] else 30)


def test_a_tank_that_cannot_wait_gets_the_toll_road():
    roads = [road("free", "depot", "a", 180, 1), road("toll", "depot", "a", 60, 1, toll=500)]
    lanes = [{"lane_id": "a", "origin": "depot", "destination": "a"}]
    tables = one_station(
        tanks=[tank("a", opening=3000)], tank_demand=[sales("a", 9000)], roads=roads, lanes=lanes
    )
    del tables["distances"]
    plan = solve_tables("deliveries", tables, deliveries=rules(max_stops=2))
    assert plan["trip_legs"]["length_km"][0] == 60


def test_the_audit_follows_each_road():
    plan, settings = on_roads(12), settings_with(deliveries=rules(max_stops=2))
    for table, change in (
        ("roads", {"hazmat_allowed": False}),
        ("road_scores", {"closed": True}),
        ("trip_roads", {"to_site": pl.lit("bypass")}),
    ):
        broken = STAGES["deliveries"].audit(
            plan | {table: plan[table].with_columns(**change)}, settings
        )
        assert [rule.partition(":")[0] for rule in broken] == ["roads"]
