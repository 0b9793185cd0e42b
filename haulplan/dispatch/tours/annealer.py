"""Driving the compiled search: building a plan, taking one over, and improving it."""

import time
from collections.abc import Iterator

import numpy as np
import polars as pl

from haulplan.dispatch.compiled import records
from haulplan.dispatch.problem import Floats, Integers
from haulplan.dispatch.tours.case import Case
from haulplan.dispatch.tours.plan import IS_VISIT, Plan, plan_of
from haulplan.dispatch.tours.pricing import idle_state
from haulplan.dispatch.tours.search.adoption import adopt
from haulplan.dispatch.tours.search.annealing import anneal
from haulplan.dispatch.tours.search.layouts import DEPOT, Model, State, need_width, new_scratch
from haulplan.dispatch.tours.search.loading import fit
from haulplan.dispatch.tours.search.schedule import FEASIBLE

_HOT, _POOLED_BELOW, _COLD = 2.0, 0.4, 0.025
"""Temperatures, in mean costs of a leg."""
_STEPS_AT_ONCE = 40
_STEPS_TO_MELT = 400
_VISITS_REMOVED = 18
_STOP = dict.fromkeys(("truck", "customer", "depot", "at", "return_at"), pl.Int64)

Tour = tuple[int, tuple[int, ...]]
"""A truck, and its customers in order, with -1 - depot wherever it loads."""


class Annealer:
    """Holds one plan at a time."""

    def __init__(
        self, case: Case, model: Model, prices: Floats, seed: np.random.SeedSequence
    ) -> None:
        self._case, self._model, self._prices = case, model, prices
        self._scratch = new_scratch(model, seed)
        self._ends = case.trucks["home"].to_numpy().copy()

    def rehearse(self) -> None:
        """Call every kernel, on no work."""
        self.build(repairs=False)
        fit(self._scratch.items[:0], self._model.subset_l[0], self._model.subsets[0])

    def build(self, repairs: bool = True) -> Plan:
        litres = np.zeros((0, need_width(self._model.customers)), np.int64)
        return self.take_over(pl.DataFrame(schema=_STOP), litres, repairs)

    def take_over(self, stops: pl.DataFrame, litres: Integers, repairs: bool = True) -> Plan:
        """`stops` has each truck's loadings and visits in order, and `litres` a row for each.

        What breaks a rule is taken out. Customers that have no visits are then planned, unless
        `repairs` is off.
        """
        model, scratch = self._model, self._scratch
        stops = _located(stops, model)
        while True:
            state = idle_state(self._case, model, self._ends)
            counts = np.bincount(stops["truck"], minlength=len(model.trucks))
            state.nodes[np.arange(len(counts)), counts + 1] = state.nodes[:, 1].copy()
            state.tours["nodes"] = counts + 2
            scratch.is_removed.fill(0)
            stranded = adopt(model, state, scratch, records(stops), litres[stops["row"].to_numpy()])
            if stranded != FEASIBLE:
                # Its dispatched trips leave it at a depot from which it cannot get home in time.
                self._ends[stranded] = state.nodes[stranded, 0]["place"]
            elif repairs or not scratch.is_removed.any():
                break
            else:
                is_removed = pl.col("customer").is_in(np.flatnonzero(scratch.is_removed).tolist())
                kept = stops.sort("row").filter(~is_removed)
                stops, litres = _located(kept, model), litres[kept["row"].to_numpy()]
        if repairs:
            scratch.is_removed[state.served["visits"] == 0] = 1
        self._states = (
            state,
            idle_state(self._case, model, self._ends),
            idle_state(self._case, model, self._ends),
        )
        self._score = anneal(model, self._states, scratch, 0, 0.0, 0)
        return self.best

    def without_light_trips(self, plan: Plan) -> Plan:
        """A trip under its minimum load cannot be made, so its customers go short instead."""
        while plan.nodes["is_light"].any():
            stops = plan.stops().filter(~pl.col("is_light"))
            plan = self.take_over(stops, plan.litres[stops["row"].to_numpy()], repairs=False)
        return plan

    @property
    def best(self) -> Plan:
        return plan_of(self._model, self._states[2], self._prices, self._score)

    def cool(self, steps: int, seconds: float, heat: float, tours: set[Tour] | None = None) -> bool:
        """Anneal the plan held. False if it had to hurry to be cold within `seconds`.

        `tours` collects those of the plans that it passes through once it is fairly cold.
        """
        nodes, customers = self.best.nodes, len(self._model.customers)
        visits = max(nodes.filter(IS_VISIT).height, 1)
        leg_cost = max(float(nodes["leg_cost"].sum()) / visits, 0.01)
        most_removed = min(max(_VISITS_REMOVED * customers // visits, 5), customers)

        def step(warmth: float) -> None:
            temperature = leg_cost * warmth
            self._score = anneal(
                self._model, self._states, self._scratch, _STEPS_AT_ONCE, temperature, most_removed
            )

        started = time.monotonic()
        step(_COLD)
        probe_s = time.monotonic() - started + 1e-9
        # With few steps for each customer, a hot start would only undo the plan.
        affordable = _STEPS_AT_ONCE * seconds / probe_s / min(steps, _STEPS_TO_MELT * customers)
        hot = max(_HOT * heat * min(affordable, 1), 2 * _COLD)
        taken, costs = 0, np.zeros(len(self._model.trucks))
        for progress in _progress(steps, seconds - probe_s):
            step(warmth := _COLD * (hot / _COLD) ** (1 - progress))
            taken += _STEPS_AT_ONCE
            if tours is not None and warmth < _POOLED_BELOW:
                accepted = self._states[1]
                tours.update(_tours_of(accepted, np.flatnonzero(accepted.tours["cost"] != costs)))
                costs = accepted.tours["cost"].copy()
        return taken >= steps and affordable >= 1


def _tours_of(state: State, trucks: Integers) -> Iterator[Tour]:
    for truck in trucks.tolist():
        nodes = state.nodes[truck, 1 : state.tours["nodes"][truck] - 1]
        stops = np.where(nodes["customer"] == DEPOT, -1 - nodes["place"], nodes["customer"])
        yield truck, tuple(stops.tolist())


def _progress(steps: int, seconds: float) -> Iterator[float]:
    """From 0 to 1 by the steps; once those fall well behind the clock, by the clock."""
    started, taken = time.monotonic(), 0
    while taken < steps and (elapsed := time.monotonic() - started) < seconds:
        if elapsed / seconds > taken / steps + 0.05:
            break
        yield taken / steps
        taken += _STEPS_AT_ONCE
    else:
        return
    while taken + _STEPS_AT_ONCE < steps and (elapsed := time.monotonic() - started) < seconds:
        yield elapsed / seconds
        taken += _STEPS_AT_ONCE


def _located(stops: pl.DataFrame, model: Model) -> pl.DataFrame:
    """In the order that `adopt` reads them, without visits beyond what a state has room for."""
    visit_number = pl.int_range(pl.len()).over("customer")
    stops = (
        stops.select(*_STOP)
        .with_row_index("row")
        .filter(~IS_VISIT | (visit_number < int(model.rules[0]["most_visits"])))
        .with_columns(trip=(~IS_VISIT).cum_sum())
        .filter(IS_VISIT.any().over("trip"))
    )
    return stops.with_columns(
        position=pl.int_range(1, pl.len() + 1).over("truck"),
    ).sort("customer", "at", "row")
