"""Planning tours for one objective."""

import math
import time
from functools import cached_property

import numpy as np
import polars as pl

from haulplan.dispatch.compromise import Found, Job
from haulplan.dispatch.direct.planner import cost_with_no_trips
from haulplan.dispatch.network import unknown_risks
from haulplan.dispatch.outputs import TOTALS
from haulplan.dispatch.problem import Floats
from haulplan.dispatch.summary import PlanResults, product_co2_kg
from haulplan.dispatch.tours.annealer import Annealer
from haulplan.dispatch.tours.bounds import driving_bound, holding_bound
from haulplan.dispatch.tours.case import Case
from haulplan.dispatch.tours.diagnosis import Diagnosis
from haulplan.dispatch.tours.plan import Plan
from haulplan.dispatch.tours.pricing import priced_model
from haulplan.dispatch.tours.results import (
    depot_holding_cost,
    plan_tables,
    stock_under,
    tours_summary,
)
from haulplan.dispatch.tours.rounds import Line, search
from haulplan.dispatch.tours.search.layouts import Model
from haulplan.dispatch.tours.warm_start import last_stops
from haulplan.parallel import Workers
from haulplan.stage import Frames

_LINES = 2
"""Searches from different seeds. A fixed number, lest the plan depend on the workers."""
_HURRIED_MINUTE_PRICE = 0.05
_TIE_BREAK_GAIN = 100
"""Links are priced in single precision, which would lose the usual tie-breaks."""


class ToursPlanner:
    """Its totals leave out the emissions of the products sold, which no plan changes."""

    def __init__(self, case: Case, last_plan: Frames, workers: Workers, seed: int) -> None:
        self.problem, self._case, self._workers = case.problem, case, workers
        self._seeds = np.random.SeedSequence(seed)
        is_warm = case.rules.warm_start and last_plan["trips"].height
        self._warm_start = [last_stops(case, last_plan)] if is_warm else []

    @property
    def sold_co2_kg(self) -> float:
        return product_co2_kg(self.problem) + self._case.ordered_co2_kg

    @property
    def stock_l(self) -> dict[str, float]:
        return dict(self._case.stocks.group_by("product_id").agg(pl.sum("available_l")).rows())

    @property
    def notices(self) -> list[str]:
        ways, site_id = self._case.ways.rows, self._case.places["site_id"]
        unknown = site_id[ways.filter("is_risk_unknown")["to_place"]]
        notices = self._case.dispatched.notices + unknown_risks(unknown, ways["risk"])
        depots = self._case.depots.height
        between = ways.filter(
            pl.col("from_place") >= depots, pl.col("to_place") > pl.col("from_place")
        )
        if self._case.rules.max_stops > 1 and len(site_id) > depots + 1 and between.is_empty():
            notices.append(
                "No distances or roads lead from one station to another, so each trip has one stop"
            )
        return notices

    @cached_property
    def trip_figures(self) -> Floats:
        ways = self._case.ways
        outward = pl.concat(
            ways.priced(kind, np.ones(3)).filter("starts_trip").with_columns(pl.col("risk") + risk)
            for kind, risk in enumerate(ways.kinds["risk_per_trip"])
        )
        nearest = outward.group_by("to_place").agg(pl.min("cost", "co2_kg") * 2, pl.mean("risk"))
        figures = nearest.sort("to_place").select(TOTALS).mean().fill_null(0).to_numpy()[0].copy()
        holding = self.problem.tank_column("holding_cost_per_l_day") @ self.problem.opening_l
        figures[0] = figures[0] or holding or 1
        figures[1] = figures[1] or ways.rows["risk"].mean()
        return np.asarray(figures)

    @cached_property
    def _any_model(self) -> Model:
        """For all that does not depend on prices."""
        return priced_model(self._case, np.array([1 / self.trip_figures[0], 0, 0]))

    def compile(self) -> float:
        """Load the kernels and return the seconds it took; a first run has to compile them."""
        model, started = self._any_model, time.monotonic()
        Annealer(self._case, model, np.ones(3), self._seeds).rehearse()
        return time.monotonic() - started

    def solve(self, job: Job[Plan]) -> Found[Plan]:
        """A search knows one way for each drive: the best, or to mend a shortage the quickest."""
        started, case, start = time.monotonic(), self._case, job.start
        prices = job.prices + job.tie_break * (_TIE_BREAK_GAIN if job.prices.any() else 1)
        may_hurry = not job.prices[1:].any() and case.ways.has_alternatives
        plans, is_cut_short = [], False
        if not (may_hurry and start and start.has_short_tanks):
            start, is_cut_short = self._search(prices, start, started + job.seconds)
            plans.append(start)
        if may_hurry and start and start.has_short_tanks and not is_cut_short:
            hurried = np.append(prices, _HURRIED_MINUTE_PRICE)
            start, is_cut_short = self._search(hurried, start, started + job.seconds)
            plans.append(start)
        plan = min(plans, key=lambda plan: plan.faults)

        tables = plan_tables(case, self._any_model, plan)
        summary = tours_summary(case, stock_under(case, tables["drops"]), tables)
        totals = np.array([summary[name] for name in TOTALS]) - (0, 0, self.sold_co2_kg)
        shortage = math.ceil(plan.faults / self._any_model.rules[0]["point_cost"])
        return Found(plan, shortage, totals, False, is_cut_short, time.monotonic() - started)

    def _search(self, prices: Floats, start: Plan | None, deadline: float) -> tuple[Plan, bool]:
        case, model = self._case, priced_model(self._case, prices)
        starts = [start.as_start()] if start else self._warm_start
        lines = {
            f"search {number + 1}": Line(case, model, prices, seed, starts, deadline, number > 0)
            for number, seed in enumerate(self._seeds.spawn(_LINES))
        }
        found = self._workers.map(search, lines, holds_gil=case.rules.engine == "ortools")
        plan = min((line[0] for line in found if line), key=lambda plan: plan.rank)
        return plan, not all(line and not line[1] for line in found)

    def bound(self, prices: Floats) -> float:
        case, model = self._case, priced_model(self._case, prices)
        kinds = range(case.ways.kinds.height)
        # Where idling costs as much as driving, the links overstate what a trip adds.
        is_drive = pl.col("from_place") != pl.col("to_place")
        is_overstated = any(
            (case.ways.priced(kind, prices).filter(is_drive)["net_cost"] < 0).any()
            for kind in kinds
        )
        is_overstated |= case.customers["place"].is_duplicated().any() and bool(
            case.ways.kinds["idle_cost_per_h"].sum()
        )
        driving = 0.0 if is_overstated and prices[0] else driving_bound(model)
        fixed = cost_with_no_trips(self.problem) + depot_holding_cost(case, case.dispatched.tables)
        return driving + holding_bound(model) + float(prices[0]) * fixed

    def results(self, plan: Plan) -> PlanResults:
        case, model = self._case, self._any_model
        tables = plan_tables(case, model, plan)
        stock, diagnosis = stock_under(case, tables["drops"]), Diagnosis(case, model, plan)
        shortages, unserved = diagnosis.shortages(stock), diagnosis.unserved_orders(tables["drops"])
        return PlanResults(tables, tours_summary(case, stock, tables), stock, shortages, unserved)
