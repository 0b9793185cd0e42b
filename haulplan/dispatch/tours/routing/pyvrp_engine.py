"""Routing with PyVRP's iterated local search."""

import time
import warnings
from collections import Counter
from dataclasses import replace
from typing import Any, cast

import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning

from haulplan.dispatch.tours.routing.problem import (
    Effort,
    Pool,
    Route,
    Routed,
    Routing,
    Vehicle,
    by_vehicle,
)

_PENALTY_FACTOR = 3
_POOLED_GAP = 0.005
"""Routes join the pool from plans that are within this share of the best."""

warnings.filterwarnings("ignore", category=PenaltyBoundWarning)


def route_with_pyvrp(routing: Routing, routes: list[Route], effort: Effort, pool: Pool) -> Routed:
    deadline, kinds = time.monotonic() + effort.seconds, Counter(routing.vehicles)
    data, vehicles = _data(routing, kinds), list(kinds)
    start = pyvrp.Solution(
        data,
        [
            pyvrp.Route(data, [_activity(routing, stop) for stop in route], vehicles.index(vehicle))
            for vehicle, route in zip(routing.vehicles, routes, strict=True)
            if route
        ],
    )
    collector = _Collector(pool, vehicles)
    search = pyvrp.IteratedLocalSearchParams(callbacks=collector, history_length=100)
    result = pyvrp.solve(
        data,
        stop=lambda _: collector.steps >= effort.steps or time.monotonic() > deadline,
        seed=effort.seed,
        collect_stats=False,
        params=pyvrp.SolveParams(ils=search, penalty=_penalties(routing, routes)),
        initial_solution=start,
    )
    if result.best.is_feasible():
        found = [(vehicles[r.vehicle_type()], _stops(routing, r)) for r in result.best.routes()]
        routes = by_vehicle(routing, found)
    return Routed(routes, collector.steps < effort.steps)


def _penalties(routing: Routing, routes: list[Route]) -> pyvrp.PenaltyParams:
    """PyVRP's own start so high, and fall so slowly, that a short search never bends a rule."""
    cost = max(routing.total(routes), 1)
    driving = replace(routing, costs=routing.minutes).total(routes) + routing.handling.sum()
    per_load = _PENALTY_FACTOR * cost / routing.loads.sum(axis=0).clip(1)

    class Penalties(pyvrp.PenaltyParams):
        def midpoint_penalties(self, data: pyvrp.ProblemData) -> tuple[list[float], float, float]:
            return per_load.tolist(), _PENALTY_FACTOR * cost / max(driving, 1), 1.0

    return Penalties(
        solutions_between_updates=50,
        penalty_increase=1.25,
        min_penalty=1e-3,
        max_penalty=1e6,
        target_feasible=0.5,
    )


class _Collector(pyvrp.IteratedLocalSearchCallbacks):
    def __init__(self, pool: Pool, vehicles: list[Vehicle]) -> None:
        self.steps, self._pool, self._vehicles = 0, pool, vehicles
        self._seen: set[tuple[int, ...]] = set()

    def on_iteration(self, current: Any, candidate: Any, best: Any, cost_evaluator: Any) -> None:
        self.steps += 1
        if cost_evaluator.penalised_cost(candidate) > (1 + _POOLED_GAP) * best.distance():
            return
        for route in candidate.routes():
            # Reading a route's stops is slow, and most routes are those of the step before.
            mark = route.vehicle_type(), route.distance(), route.num_clients()
            if mark not in self._seen and route.is_feasible():
                self._seen.add(mark)
                self._pool.add(self._vehicles[mark[0]], _stops(self._pool.routing, route), mark[1])


def _activity(routing: Routing, stop: int) -> pyvrp.Activity:
    if stop < routing.depots:
        return pyvrp.Activity(pyvrp.ActivityType.DEPOT, stop)
    return pyvrp.Activity(pyvrp.ActivityType.CLIENT, stop - routing.depots)


def _stops(routing: Routing, route: pyvrp.Route) -> Route:
    return tuple(stop.idx + routing.depots * stop.is_client() for stop in route)[1:-1]


def _data(routing: Routing, kinds: Counter[Vehicle]) -> pyvrp.ProblemData:
    figures = routing.loads, routing.handling, routing.early, routing.late, routing.ready
    rows = list(enumerate(zip(*(column.tolist() for column in figures), strict=True)))
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in rows],
        [
            pyvrp.Client(at, loads, [0] * len(loads), handling, early, late, ready)
            for at, (loads, handling, early, late, ready) in rows[routing.depots :]
        ],
        [pyvrp.Depot(at, service_duration=row[1]) for at, row in rows[: routing.depots]],
        [
            pyvrp.VehicleType(
                count,
                list(vehicle.capacity),
                vehicle.start,
                vehicle.end,
                tw_early=vehicle.early,
                tw_late=vehicle.late,
                start_late=vehicle.start_by,
                shift_duration=vehicle.longest,
                profile=vehicle.profile,
                reload_depots=list(vehicle.reload_depots),
                max_reloads=vehicle.reloads,
            )
            for vehicle, count in kinds.items()
        ],
        cast(Any, routing.costs),
        cast(Any, routing.minutes),
    )
