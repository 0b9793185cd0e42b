"""Choosing a design for one objective. Each design is judged by planning its week's trips."""

import time
from functools import cached_property

import numpy as np

from haulplan.dispatch.compromise import Found, Job
from haulplan.dispatch.direct.load_limits import least_cost_per_l
from haulplan.dispatch.direct.planner import DirectPlanner, plan_totals
from haulplan.dispatch.direct.trips import DirectTrips
from haulplan.dispatch.horizon import MINUTES_PER_DAY
from haulplan.dispatch.problem import Floats
from haulplan.dispatch.summary import product_co2_kg
from haulplan.siting.designs import untried
from haulplan.siting.market import Market
from haulplan.siting.trials import Trial, Trials, Week

_FIRST_WEEK_TIME_SHARE = 0.7
"""The rest is kept for other designs, lest a large network leave no time to try any."""


class SitingPlanner:
    """Its totals count the products' emissions only as they differ from today's."""

    def __init__(self, market: Market, trips: DirectTrips, seed: int) -> None:
        self.market, self.trips, self._seed = market, trips, seed
        self.today = DirectPlanner(market.week(market.unchanged), trips, seed)

    @cached_property
    def trip_figures(self) -> Floats:
        figures = self.today.trip_figures.copy()
        figures[2] = figures[2] or np.abs(self._option_co2_kg).max(initial=0)
        return figures

    def solve(self, job: Job[Week]) -> Found[Week]:
        started = time.monotonic()
        deadline, trials = started + job.seconds, self._trials(job)
        design = job.start.design if job.start else self.market.unchanged
        best = trials.afresh(design, started + _FIRST_WEEK_TIME_SHARE * job.seconds)
        tried, is_cut_short = {design}, best.is_cut_short
        while step := untried(self.market, best.design, tried, len(tried)):
            if time.monotonic() > deadline:
                return self._found(best, True, started)
            tried.add(step)
            trial = trials.beside(best, step, deadline)
            best = min(best, trial, key=lambda each: each.score)
            is_cut_short |= trial.is_cut_short
        return self._found(best, is_cut_short, started)

    def undo(self, week: Week, job: Job[Week]) -> Found[Week]:
        """Today's network, planned from `week`, so that luck in the search favours neither."""
        started, trials = time.monotonic(), self._trials(job)
        trial = trials.beside(trials.as_planned(week), self.market.unchanged, started + job.seconds)
        return self._found(trial, trial.is_cut_short, started)

    def bound(self, prices: Floats) -> float:
        """Every litre travels at its station's best rate, and each option is taken if it pays."""
        market, problem = self.market, self.today.problem
        per_l = least_cost_per_l(self.trips.model(problem, prices))
        option, source, target, volume_l = (column.to_numpy() for column in market.draws)
        moved = np.bincount(option, volume_l * (per_l[target] - per_l[source]), len(market.most))
        each = moved + prices[0] * market.option_costs + prices[2] * self._option_co2_kg
        days = problem.network.horizon.minutes / MINUTES_PER_DAY
        holding = problem.tank_column("holding_cost_per_l_day") @ problem.safety_l * days
        standing = holding + problem.network.trucks["cost_if_idle"].to_numpy().sum()
        driving = per_l @ problem.drawn_l[:, -1]
        return float(driving + prices[0] * standing + each.clip(max=0) @ market.most)

    @cached_property
    def _option_co2_kg(self) -> Floats:
        option, source, target, volume_l = (column.to_numpy() for column in self.market.switches)
        per_l = self.today.problem.tank_column("co2_kg_per_l")
        changes = np.zeros(len(self.market.most))
        changes[option] = volume_l * (per_l[target] - per_l[source])
        return changes

    def _trials(self, job: Job[Week]) -> Trials:
        guide = self.today.relaxed(job.prices, job.seconds / 4)
        return Trials(self.market, self.today, job.prices + job.tie_break, guide, self._seed)

    def _found(self, trial: Trial, is_cut_short: bool, started: float) -> Found[Week]:
        week, problem = Week(trial.design, trial.search.plan), self.market.week(trial.design)
        totals = plan_totals(problem, self.trips, week.plan)
        totals[0] += self.market.option_costs @ week.design
        totals[2] += product_co2_kg(problem) - product_co2_kg(self.today.problem)
        return Found(week, trial.score[0], totals, False, is_cut_short, time.monotonic() - started)
