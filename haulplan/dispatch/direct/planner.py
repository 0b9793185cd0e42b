"""Planning direct trips for one objective: search, then proof where the case is small."""

import time
from functools import cached_property

import numpy as np

from haulplan.dispatch.compromise import Found, Job
from haulplan.dispatch.direct.arrays import SLOT, Model, Plan
from haulplan.dispatch.direct.holding import holding_lines
from haulplan.dispatch.direct.relaxation import Relaxed, is_short_early, relax
from haulplan.dispatch.direct.results import all_visits, holding_cost, undelivered_litre_days
from haulplan.dispatch.direct.search import Search
from haulplan.dispatch.direct.small_cases import score_of, settle
from haulplan.dispatch.direct.trips import DirectTrips
from haulplan.dispatch.network import Network
from haulplan.dispatch.problem import Floats, Problem

_MOST_ROUNDS, _PATIENCE = 60, 7
_STUBBORN_PATIENCE = 50
"""For a shortage that may yet be avoidable."""
_RELAXATION_TIME_SHARE = 0.4


class DirectPlanner:
    """Its totals leave out the emissions of the products sold, which no plan changes."""

    def __init__(self, problem: Problem, trips: DirectTrips, seed: int) -> None:
        self.problem, self.trips, self._seed = problem, trips, seed
        self._all_patterns = trips.patterns.is_complete
        self._relaxed: dict[tuple[float, ...], Relaxed] = {}

    @cached_property
    def trip_figures(self) -> Floats:
        figures = self.trips.figures.sum(axis=0) / max(self.trips.slots.height, 1)
        holding = self.problem.tank_column("holding_cost_per_l_day") @ self.problem.opening_l
        figures[0] = figures[0] or holding or 1
        return np.asarray(figures)

    def compile(self) -> float:
        """Load the kernels and return the seconds it took; a first run has to compile them."""
        started = time.monotonic()
        network, model = self.problem.network, self.trips.model(self.problem, np.ones(3))
        Search(model, network, Relaxed.unpriced(network, "cut_short"), self._seed).rehearse()
        list(holding_lines(model._replace(stations=model.stations[:1])))
        return time.monotonic() - started

    def solve(self, job: Job[Plan]) -> Found[Plan]:
        started = time.monotonic()
        deadline, network = started + job.seconds, self.problem.network
        relaxed = self.relaxed(job.prices, job.seconds * _RELAXATION_TIME_SHARE)
        model = self.trips.model(self.problem, job.prices + job.tie_break)
        # A second try at the same objective must not repeat the first.
        seed = self._seed + (job.start is not None)
        search = _best_start(model, network, relaxed, seed, job.start)
        is_cut_short = not search.improve(_MOST_ROUNDS, _PATIENCE, deadline)
        plan, is_proved = search.plan, relaxed.status == "infeasible"
        if not is_proved and not is_cut_short:
            seconds = deadline - time.monotonic()
            plan, is_proved, is_cut_short = settle(self.problem, model, plan, seconds, self._seed)
            is_proved &= self._all_patterns
        # The other objectives start from the cheapest plan, so only this one need fight a shortage.
        if score_of(model, plan)[0] and not job.prices[1:].any() and not is_cut_short:
            is_proved = is_proved or is_short_early(model, network, self._all_patterns, deadline)
            patience = _PATIENCE if is_proved else _STUBBORN_PATIENCE
            plan, is_cut_short = self._rescue(search, relaxed, patience, deadline)
        is_cut_short |= relaxed.status == "cut_short"
        totals = plan_totals(self.problem, self.trips, plan)
        seconds = time.monotonic() - started
        return Found(plan, score_of(model, plan)[0], totals, is_proved, is_cut_short, seconds)

    def _rescue(
        self, search: Search, guide: Relaxed, patience: int, deadline: float
    ) -> tuple[Plan, bool]:
        """Plan for the least truck time, which fits the most in, and then for the objective again.

        Returns the plan, and whether the deadline cut this short.
        """
        network, quickest = self.problem.network, self.trips.quickest_model(self.problem)
        hurried = _best_start(quickest, network, guide, self._seed, search.plan)
        is_finished = hurried.relieve(patience, deadline)
        if hurried.score[0] < search.score[0]:
            search = _best_start(search.model, network, guide, self._seed, hurried.plan)
        is_finished &= search.relieve(patience, deadline)
        is_finished &= search.improve(_MOST_ROUNDS, _PATIENCE, deadline)
        return search.plan, not is_finished

    def bound(self, prices: Floats) -> float:
        bound = self.relaxed(prices, seconds=5).bound
        return bound + float(prices[0]) * cost_with_no_trips(self.problem)

    def relaxed(self, prices: Floats, seconds: float) -> Relaxed:
        key = tuple(prices.tolist())
        if key not in self._relaxed:
            model, network = self.trips.model(self.problem, prices), self.problem.network
            self._relaxed[key] = relax(model, network, self._all_patterns, seconds)
        return self._relaxed[key]


def _best_start(
    model: Model, network: Network, guide: Relaxed, seed: int, known: Plan | None
) -> Search:
    """A search that holds a new plan, or the known one if that is better."""
    search = Search(model, network, guide, seed)
    search.build({})
    if known is not None and score_of(model, known) < search.score:
        search = Search(model, network, guide, seed)
        search.build(dict(enumerate(known)))
    return search


def cost_with_no_trips(problem: Problem) -> float:
    """What the search's costs leave out: idle trucks, and the stock before any delivery."""
    holding = problem.tank_column("holding_cost_per_l_day") @ undelivered_litre_days(problem)
    return float(holding + problem.network.trucks["cost_if_idle"].to_numpy().sum())


def plan_totals(problem: Problem, trips: DirectTrips, plan: Plan) -> Floats:
    totals: Floats = trips.figures[all_visits(trips, plan)[:, SLOT]].sum(axis=0)
    totals[0] += problem.network.trucks["cost_if_idle"].to_numpy().sum()
    totals[0] += holding_cost(problem, trips, plan)
    return totals
