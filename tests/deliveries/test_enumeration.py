"""Tiny cases against a search of every plan.

All times are whole hours and all volumes whole thousands, sold at 1,000 l an hour, so a best plan
exists on that grid.
"""

import itertools
import random

import numpy as np
import pytest

from haulplan.deliveries.planners import prepare
from haulplan.dispatch.direct.exact import solve_exactly
from haulplan.dispatch.direct.planner import plan_totals
from haulplan.errors import InfeasibleError
from tests.deliveries import cases

HOURS = 12


def tiny(seed, full_loads):
    pick = random.Random(seed).randint
    return {
        "full_loads": full_loads,
        "holding": 0.02 * full_loads,
        "stock": pick(13, 22),
        "trucks": [
            {"size": pick(5, 7), "per_km": 1.5, "hours": pick(5, 12)},
            {"size": pick(3, 4), "per_km": 1.0, "hours": pick(6, 12)},
        ],
        "stations": [
            {"size": pick(7, 10), "opening": pick(4, 7), "km": pick(10, 60), "drive": drive}
            | {"opens": pick(0, 3), "closes": pick(8, 12)}
            for drive in (1, pick(1, 2))
        ],
    }


def least_cost_by_enumeration(case):
    """Each hour, each truck may arrive at either station with any load."""
    stations, trucks = case["stations"], case["trucks"]
    states = {(tuple(s["opening"] for s in stations), ((0, 0), (0, 0)), case["stock"]): 0.0}
    for hour in range(HOURS):
        for number, truck in enumerate(trucks):
            loads = [truck["size"]] if case["full_loads"] else range(1, truck["size"] + 1)
            for (levels, fleet, stock), cost in list(states.items()):
                for (place, station), load in itertools.product(enumerate(stations), loads):
                    drive, (free, worked) = station["drive"], fleet[number]
                    if (
                        station["opens"] <= hour <= station["closes"]
                        and free + drive <= hour <= HOURS - drive
                        and worked + 2 * drive <= truck["hours"]
                        and load <= min(stock, station["size"] - levels[place])
                    ):
                        after = (
                            replaced(levels, place, levels[place] + load),
                            replaced(fleet, number, (hour + drive, worked + 2 * drive)),
                            stock - load,
                        )
                        dearer = cost + 2 * station["km"] * truck["per_km"]
                        states[after] = min(states.get(after, np.inf), dearer)
        states = {
            (tuple(level - 1 for level in levels), fleet, stock): cost
            + case["holding"] * 1000 * (sum(levels) - 1) / 24
            for (levels, fleet, stock), cost in states.items()
            if min(levels) > 0
        }
    return min(states.values(), default=None)


def replaced(values, place, value):
    return (*values[:place], value, *values[place + 1 :])


def tables_of(case):
    stations = dict(zip("ab", case["stations"], strict=True))
    trucks = dict(zip(("big", "small"), case["trucks"], strict=True))
    return {
        "tanks": [
            cases.tank(n, "diesel", s["size"] * 1000, s["opening"] * 1000, 0, case["holding"])
            for n, s in stations.items()
        ],
        "tank_demand": [cases.sales(name, 24_000) for name in stations],
        "delivery_windows": [
            cases.window(n, f"{s['opens']:02}:00", f"{s['closes']:02}:01")
            for n, s in stations.items()
        ],
        "distances": [cases.road("depot", n, s["km"], s["drive"]) for n, s in stations.items()],
        "depot_stock": [cases.stock("depot", case["stock"] * 1000)],
        "truck_types": [
            cases.truck_type(n, t["size"] * 1000, t["per_km"]) for n, t in trucks.items()
        ],
        "trucks": [cases.truck(n, kind=n, hours=t["hours"]) for n, t in trucks.items()],
    }


@pytest.mark.parametrize("full_loads", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_stage_equals_enumeration(seed, full_loads):
    case = tiny(seed, full_loads)
    least = least_cost_by_enumeration(case)

    if least is None:
        with pytest.raises(InfeasibleError, match="No plan can meet the demand"):
            cases.result_of(tables_of(case), days=0.5, full_loads_only=full_loads)
    else:
        result = cases.result_of(tables_of(case), days=0.5, full_loads_only=full_loads)
        assert result.tables["delivery_summary"]["cost"].item() == pytest.approx(least)
        assert result.solves[0].status == "optimal"


@pytest.mark.parametrize("full_loads", [False, True])
@pytest.mark.parametrize("seed", range(3, 5))
def test_exact_model_alone_equals_enumeration_and_the_bound_is_below(seed, full_loads):
    case = tiny(seed, full_loads)
    rules = cases.rules(days=0.5, full_loads_only=full_loads)
    planner, _ = prepare(cases.stage_input("deliveries", tables_of(case), deliveries=rules))
    problem, prices = planner.problem, np.array([1.0, 0, 0])
    model, no_visits = planner.trips.model(problem, prices), np.zeros((0, 5), np.int64)

    exact = solve_exactly(problem, model, np.array([4, 4]), [no_visits] * 2, seconds=600, seed=0)

    least = least_cost_by_enumeration(case)
    assert exact.is_proved
    assert (exact.plan is None) == (least is None)
    if least is not None:
        assert plan_totals(problem, planner.trips, exact.plan)[0] == pytest.approx(least)
        assert planner.bound(prices) <= least + 1e-6
