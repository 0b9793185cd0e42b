"""One line of search: rounds of annealing, new litres and routing, until they stop paying."""

import time
from dataclasses import dataclass

import numpy as np
import polars as pl

from haulplan.dispatch.problem import Floats, Integers
from haulplan.dispatch.tours.annealer import Annealer, Tour
from haulplan.dispatch.tours.case import Case
from haulplan.dispatch.tours.plan import IS_VISIT, Plan
from haulplan.dispatch.tours.quantities import best_litres
from haulplan.dispatch.tours.routing.handover import hand_over
from haulplan.dispatch.tours.routing.problem import Effort, Engine, Pool
from haulplan.dispatch.tours.routing.vehicles import is_plain
from haulplan.dispatch.tours.search.layouts import Model

_STEPS_PER_PAIR, _LEAST_STEPS = 50, 400
"""A round's steps of annealing, for each pair of customers."""
_STEPS_PER_ROUTING_STEP = 200
_MOST_PATIENCE = 8
_POLISHING_HEAT = 0.05
_LEAST_SECONDS = 0.3


@dataclass(frozen=True)
class Line:
    case: Case
    model: Model
    prices: Floats
    seed: np.random.SeedSequence
    starts: list[tuple[pl.DataFrame, Integers]]
    deadline: float
    is_spare: bool


def search(line: Line) -> tuple[Plan, bool] | None:
    """The best plan found, and whether the deadline cut the search short.

    None from a spare line that starts too late to help.
    """
    if line.is_spare and time.monotonic() > line.deadline - _LEAST_SECONDS:
        return None
    rounds, customers = _Rounds(line), len(line.model.customers)
    patience = idle_rounds_left = min((customers + 1) // 2, _MOST_PATIENCE)
    while idle_rounds_left:
        idle_rounds_left = patience if rounds.improve() else idle_rounds_left - 1
        if idle_rounds_left and rounds.left_s() < _LEAST_SECONDS:
            rounds.is_cut_short = True
            break
    return rounds.annealer.without_light_trips(rounds.best), rounds.is_cut_short


class _Rounds:
    def __init__(self, line: Line) -> None:
        self._line, self._model, self._engine = line, line.model, line.case.rules.engine
        self._random = np.random.default_rng(line.seed)
        self._stock_l = line.case.by_depot_and_product("left_l")
        self._steps = max(_STEPS_PER_PAIR * len(line.model.customers) ** 2, _LEAST_STEPS)
        self._is_plain, self.is_cut_short = is_plain(line.model), False
        self.annealer = Annealer(line.case, line.model, line.prices, line.seed)
        self.best = self.annealer.build()
        for stops, litres in line.starts:
            self._consider(self.annealer.take_over(stops, litres))

    def left_s(self) -> float:
        return max(self._line.deadline - time.monotonic(), 0)

    def improve(self) -> bool:
        """One round. Where an engine alone sees the whole problem, annealing only repairs."""
        before, tours = self.best, set[Tour]()
        if self._is_plain and self._engine != "combined":
            if self.best.faults:
                self._anneal(self._steps // 100, 0.05, None)
            self._reroute(self._steps // 10, 0.97, tours)
        else:
            self._anneal(
                self._steps,
                0.75 if self._is_plain else 0.9,
                tours if self._is_plain else None,
            )
            self._refill()
            if self._reroute(self._steps // _STEPS_PER_ROUTING_STEP, 0.95, tours):
                self._refill()
        return self.best is not before

    def _consider(self, plan: Plan) -> bool:
        if is_better := plan.is_better(self.best):
            self.best = plan
        return is_better

    def _anneal(self, steps: int, time_share: float, tours: set[Tour] | None) -> None:
        """Once the clock has hurried a round, there is too little time to start hot again."""
        self.annealer.take_over(*self.best.as_start())
        heat = _POLISHING_HEAT if self.is_cut_short else 1.0
        self.is_cut_short |= not self.annealer.cool(steps, self.left_s() * time_share, heat, tours)
        self._consider(self.annealer.best)

    def _refill(self) -> None:
        litres = best_litres(self._model, self.best, self._stock_l, self.left_s())
        if litres is not None:
            stops = self.best.stops().filter(
                ~IS_VISIT | pl.lit(pl.Series(litres.sum(axis=1) > 0)).gather("row")
            )
            self._consider(self.annealer.take_over(stops, litres[stops["row"].to_numpy()]))

    def _reroute(self, steps: int, time_share: float, tours: set[Tour]) -> bool:
        deadline = time.monotonic() + self.left_s() * time_share
        if self.left_s() < _LEAST_SECONDS:
            self.is_cut_short = True
            return False
        handover = hand_over(self._model, self.best, self._stock_l, self._random)
        if handover is None:
            return False
        routing, routes, pool = handover.routing, handover.routes, Pool(handover.routing)
        for vehicle, route in handover.routes_of(sorted(tours)):
            pool.add(vehicle, route, routing.cost_of(vehicle, route))
        engines = _engines(self._engine)
        for number, (engine, share) in enumerate(engines):
            seconds = (deadline - time.monotonic()) * share / sum(s for _, s in engines[number:])
            effort = Effort(max(int(steps * share), 20), seconds, int(self._random.integers(2**31)))
            found = engine(routing, routes, effort, pool)
            routes = min(routes, found.routes, key=routing.total)
            self.is_cut_short |= found.is_cut_short
        return routes is not handover.routes and self._consider(
            self.annealer.take_over(*handover.stops(routes))
        )


def _engines(name: str) -> list[tuple[Engine, float]]:
    """Each with its share of the effort. They are slow to import, and a tiny case needs none."""
    from haulplan.dispatch.tours.routing.ortools_engine import route_with_ortools
    from haulplan.dispatch.tours.routing.pyvrp_engine import route_with_pyvrp
    from haulplan.dispatch.tours.routing.recombination import recombine

    engines: dict[str, list[tuple[Engine, float]]] = {
        "pyvrp": [(route_with_pyvrp, 1.0)],
        "ortools": [(route_with_ortools, 1.0)],
        "combined": [
            (route_with_pyvrp, 0.38),
            (route_with_ortools, 0.02),
            (recombine, 0.6),
        ],
    }
    return engines[name]
