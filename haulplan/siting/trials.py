"""Planning the week of one design after another, for one objective.

A design differs from the last in a few tanks, while the arrays by tank and minute are large. So
one copy of them is kept, and only those tanks' rows are rewritten.
"""

from dataclasses import dataclass

import numpy as np

from haulplan.dispatch.direct.arrays import Plan
from haulplan.dispatch.direct.planner import DirectPlanner, cost_with_no_trips
from haulplan.dispatch.direct.relaxation import Relaxed
from haulplan.dispatch.direct.search import Search
from haulplan.dispatch.direct.trips import tank_records
from haulplan.dispatch.problem import Floats, Integers, Problem
from haulplan.dispatch.summary import product_co2_kg
from haulplan.siting.market import Design, Market

_MOST_ROUNDS, _PATIENCE, _PATIENCE_IF_SHORT = 8, 2, 15
_TANKS_AT_ONCE = 256


@dataclass(frozen=True)
class Week:
    design: Design
    plan: Plan


@dataclass(frozen=True)
class Trial:
    design: Design
    search: Search
    standing_cost: float
    """What the design adds to today's objective, whatever the trips."""
    is_cut_short: bool

    @property
    def score(self) -> tuple[int, float]:
        points, cost = self.search.score
        return points, cost + self.standing_cost


class Trials:
    """Only the latest trial's search can go on, since they all share the model."""

    def __init__(
        self, market: Market, today: DirectPlanner, prices: Floats, guide: Relaxed, seed: int
    ) -> None:
        self._market, self._prices, self._guide, self._seed = market, prices, guide, seed
        model = today.trips.model(today.problem, prices)
        self._model = model._replace(least_l=model.least_l.copy(), most_l=model.most_l.copy())
        self._design, self._standing_cost = market.unchanged, 0.0

    def afresh(self, design: Design, deadline: float) -> Trial:
        search = self._empty_search(design)
        search.build({})
        return self._improved(search, None, deadline)

    def as_planned(self, week: Week) -> Trial:
        search = self._empty_search(week.design)
        search.build(dict(enumerate(week.plan)))
        return Trial(week.design, search, self._standing_cost, False)

    def beside(self, near: Trial, design: Design, deadline: float) -> Trial:
        """Keep `near`'s visits to the stations whose demand is the same."""
        self._load(design)
        tanks = self._market.changed_tanks(near.design, design)
        changed = set(self._model.tanks["station"][tanks].tolist())
        return self._improved(near.search.revised(changed, self._seed), changed, deadline)

    def _empty_search(self, design: Design) -> Search:
        self._load(design)
        return Search(self._model, self._market.network, self._guide, self._seed)

    def _improved(self, search: Search, among: set[int] | None, deadline: float) -> Trial:
        # A shortage left by mere haste would pass for a reason to open a station.
        is_finished = any(self._design) or search.relieve(_PATIENCE_IF_SHORT, deadline)
        is_finished &= search.improve(_MOST_ROUNDS, _PATIENCE, deadline, among)
        return Trial(self._design, search, self._standing_cost, not is_finished)

    def _load(self, design: Design) -> None:
        changed = self._market.changed_tanks(self._design, design)
        for first in range(0, len(changed), _TANKS_AT_ONCE):
            self._rewrite(changed[first : first + _TANKS_AT_ONCE], design)
        bought = np.subtract(design, self._design) @ self._market.option_costs
        self._standing_cost += float(self._prices[0] * bought)
        self._design = design

    def _rewrite(self, tanks: Integers, design: Design) -> None:
        old, new = (self._market.week(each, tanks) for each in (self._design, design))
        self._model.least_l[tanks], self._model.most_l[tanks] = new.least_l, new.most_l
        self._model.tanks[tanks] = tank_records(new, self._prices[0])
        self._standing_cost += self._priced(new) - self._priced(old)

    def _priced(self, part: Problem) -> float:
        return float(self._prices @ [cost_with_no_trips(part), 0, product_co2_kg(part)])
