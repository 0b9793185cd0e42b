"""Plans against enumeration, and random cases against the audit."""

import functools
import itertools
import math
import random

import numpy as np
import pytest

from haulplan.catalog import STAGES
from haulplan.dispatch.tours.routing.ortools_engine import route_with_ortools
from haulplan.dispatch.tours.routing.problem import Effort, Pool, Routing, Vehicle
from haulplan.dispatch.tours.routing.pyvrp_engine import route_with_pyvrp
from haulplan.dispatch.tours.routing.recombination import recombine
from haulplan.execution import compute_audited
from tests.deliveries.cases import sales, stock, tank, truck, truck_type, window
from tests.helpers import CASES, expected_of, tables_of
from tests.tours.cases import cost, given, holds, order, plane, site, tours


def points_of(chance, names):
    return {name: (chance.randint(0, 60), chance.randint(0, 60)) for name in names}


def round_trips(points):
    @functools.cache
    def shortest(stops):
        paths = (("depot", *path, "depot") for path in itertools.permutations(stops))
        legs = map(itertools.pairwise, paths)
        return min(sum(round(math.dist(points[a], points[b])) for a, b in path) for path in legs)

    return shortest


def least_partition(litres, capacity_l, shortest):
    if not litres:
        return 0
    first, *others = litres
    groups = (
        (first, *rest)
        for size in range(len(litres))
        for rest in itertools.combinations(others, size)
    )
    return min(
        shortest(group)
        + least_partition({k: v for k, v in litres.items() if k not in group}, capacity_l, shortest)
        for group in groups
        if sum(map(litres.get, group)) <= capacity_l
    )


def six_orders(seed):
    chance = random.Random(seed)
    points = points_of(chance, ["depot", *"abcdef"])
    litres = {name: chance.randint(1000, 6000) for name in "abcdef"}
    return points, litres, least_partition(litres, 10_000, round_trips(points))


@pytest.mark.parametrize(("seed", "engine"), [(0, "combined"), (1, "pyvrp"), (2, "ortools")])
@pytest.mark.slow
def test_orders_get_the_cheapest_partition(seed, engine):
    points, litres, least = six_orders(seed)
    tables = {
        "orders": [order(name, name, volume) for name, volume in litres.items()],
        "depot_stock": [stock("depot")],
        "truck_types": [truck_type()],
        "trucks": [truck("t1")],
        "distances": plane(**points),
    }
    result = compute_audited(STAGES["deliveries"], given(tables, engine=engine))
    assert cost(result.tables) == least
    assert 0.4 * least < result.solves[0].bound <= least


def routing_of(points, litres, vehicles, reloads, ready=0):
    km = np.array([[round(math.dist(a, b)) for b in points.values()] for a in points.values()])
    none, loads = np.zeros(len(km), int), np.array([0, *litres.values()])[:, None]
    vehicle = Vehicle(0, 0, 0, 0, 2000, 2000, 2000, (10_000,), reloads, (0,) * bool(reloads))
    return Routing(
        1, [km], [km], none, none, none + 2000, none + ready, loads, [vehicle] * vehicles
    )


@pytest.mark.parametrize("engine", [route_with_ortools, route_with_pyvrp])
@pytest.mark.parametrize("reloads", [0, 5])
def test_each_engine_alone_finds_it_from_direct_trips(engine, reloads):
    points, litres, least = six_orders(7)
    start = [(1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6)] if reloads else [(n,) for n in range(1, 7)]
    routing = routing_of(points, litres, len(start), reloads)
    found = engine(routing, start, Effort(600, 60, 0), Pool(routing))
    assert routing.total(found.routes) == least < routing.total(start)


@pytest.mark.parametrize("engine", [route_with_ortools, route_with_pyvrp])
def test_an_engine_does_not_load_an_order_before_it_is_ready(engine):
    points = {"depot": (0, 0), "a": (30, 0), "b": (30, 40)}
    routing = routing_of(points, {"a": 1, "b": 1}, 1, 1, ready=np.array([0, 0, 500]))
    routing.late[1] = 100
    assert engine(routing, [(1, 0, 2)], Effort(200, 60, 0), Pool(routing)).routes == [(1, 0, 2)]


def test_recombining_takes_the_better_half_of_two_plans():
    points = {"depot": (0, 0), "a": (50, 0), "b": (51, 0), "c": (-50, 0), "d": (-51, 0)}
    routing = routing_of(points, dict.fromkeys("abcd", 1), 3, 0)
    pool = Pool(routing)
    pool.add_all([(1, 2), (3,), (4,)])
    found = recombine(routing, [(1,), (2,), (3, 4)], Effort(0, 60, 0), pool)
    assert sorted(found.routes) == [(), (1, 2), (3, 4)]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.slow
def test_days_litres_and_tours_together_are_the_cheapest(seed):
    """With room on the truck, each visit brings just what lasts until the next."""
    chance, days = random.Random(seed), 3
    points = points_of(chance, ["depot", *"abc"])
    daily_l = {name: chance.randint(500, 1000) for name in "abc"}
    days_held = {name: chance.choice([2, 3]) for name in "abc"}
    rate, shortest = 0.03, round_trips(points)

    def cost_of(visits):
        total = sum(shortest(tuple(n for n in "abc" if day in visits[n])) for day in range(days))
        for name, own in visits.items():
            spans = [end - start for start, end in itertools.pairwise([*own, days])]
            if max(spans) > days_held[name]:
                return math.inf
            # A day's sales are held from noon to 13:30 on average, and then for whole days.
            total += (
                rate
                * daily_l[name]
                * sum(1.5 / 24 * span + span * (span - 1) / 2 for span in spans)
            )
        return total

    patterns = [(0,), (0, 1), (0, 2), (0, 1, 2)]
    least = min(
        cost_of(dict(zip("abc", each, strict=True)))
        for each in itertools.product(patterns, repeat=3)
    )
    tables = {
        "tanks": [
            tank(n, capacity=daily_l[n] * days_held[n], opening=0, safety=0, holding=rate)
            for n in "abc"
        ],
        "tank_demand": [
            sales(n, daily_l[n], hours=(24 * d + 13, 24 * d + 14))
            for n in "abc"
            for d in range(days)
        ],
        "delivery_windows": [window(name, "12:00", "12:01") for name in "abc"],
        "depot_stock": [stock("depot")],
        "truck_types": [truck_type()],
        "trucks": [truck("t1")],
        "distances": [row | {"hours": 0} for row in plane(**points)],
    }
    assert cost(tours(tables, days=days)) == pytest.approx(least)


@pytest.mark.slow
def test_tours_beat_the_best_direct_trips_of_the_week_case():
    tables = tables_of(CASES / "deliveries-week")
    assert "drives for less than 1,681" in expected_of("deliveries-week")["about"]
    plan = tours(tables, days=7, max_stops=3, time_limit_s=15)
    assert plan["delivery_summary"]["driving_cost"].item() < 1681


def any_case(seed):
    chance = random.Random(seed)

    def maybe(value, share=0.4):
        return value if chance.random() < share else None

    products = {"diesel": 0.84, "petrol": 0.74}
    tanks = [
        tank(
            name,
            product,
            size := chance.randint(6, 20) * 1000,
            chance.uniform(0.1, 1) * size,
            500,
            chance.choice([0, 0.001]),
        )
        for name in "abc"
        for product in products
    ]
    windows = ((start := chance.uniform(-2, 40), start + chance.uniform(1, 20)) for _ in range(4))
    tables = {
        "products": [
            {"product_id": p, "density_kg_per_l": d, "fill_share": maybe(0.9)}
            for p, d in products.items()
        ],
        "sites": [site(n, "depot", 0.5, loading_bays=maybe(1)) for n in ("depot", "other")]
        + [site(n, handling=0.3) for n in "abcxy"],
        "tanks": tanks,
        "tank_demand": [
            sales(t["site_id"], chance.uniform(0, 9000), t["product_id"], (h, h + 24))
            for t in tanks
            for h in (0, 24)
        ],
        "orders": [
            order(
                str(n),
                chance.choice("xy"),
                chance.uniform(100, 14_000),
                chance.choice([*products]),
                hours,
                maybe(1),
            )
            for n, hours in enumerate(windows)
        ],
        "delivery_windows": [window(n, "22:00", "06:00") for n in "abx" if maybe(True)],
        "depot_stock": [
            stock(d, chance.choice([0, 20_000, 1e6]), p)
            for d in ("depot", "other")
            for p in products
        ],
        "truck_types": [
            truck_type(
                k,
                max_payload_t=maybe(7),
                has_flow_meter=maybe(False),
                min_load_l=maybe(4000, 0.2),
                idle_cost_per_h=maybe(5),
            )
            for k in ("rigid", "plain")
        ],
        "compartments": holds(2000, 3000, 5000),
        "trucks": [
            truck(str(n), chance.choice(["depot", "other"]), kind, maybe(14))
            | {"max_daily_driving_h": maybe(5), "max_trips": maybe(4, 0.2)}
            for n, kind in enumerate(["rigid", "rigid", "plain"])
        ],
        "barred_trucks": [{"site_id": n, "truck_id": "0"} for n in ("a", "other") if maybe(True)],
        "distances": [
            row
            for row in plane(**points_of(chance, ["depot", "other", *"abcxy"]))
            if maybe(True, 0.9)
        ],
    }
    settings = {
        "max_stops": chance.randint(1, 4),
        "break_after_h": maybe(1.5),
        "full_loads_only": bool(maybe(True, 0.15)),
    }
    return tables, settings | {"days": 2, "allow_shortages": True, "time_limit_s": 0.5}


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.slow
def test_any_mix_of_rules_passes_the_audit_and_keeps_above_its_bound(seed):
    tables, settings = any_case(seed)
    result = compute_audited(STAGES["deliveries"], given(tables, **settings))
    assert (result.solves[0].bound or 0) < cost(result.tables) + 1e-6
    assert result.tables["trips"].height or result.tables["shortages"].height


@pytest.mark.slow
def test_the_plan_is_the_same_on_any_number_of_workers():
    tables = tables_of(CASES / "deliveries-week")
    tables |= {
        name: tables[name].filter(tables[name]["site_id"].is_in(["s1", "s2"]))
        for name in ("tanks", "tank_demand")
    }
    one, two = (tours(tables, workers=count, days=4) for count in (1, 2))
    assert one["drops"].height
    assert one["drops"].equals(two["drops"])
