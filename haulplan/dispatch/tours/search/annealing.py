"""Simulated annealing over taking customers out and planning them again."""

import math

import numpy as np

from haulplan.dispatch.compiled import inlined, kernel
from haulplan.dispatch.tours.search.chance import uniform
from haulplan.dispatch.tours.search.editing import copy_changes, take_out
from haulplan.dispatch.tours.search.layouts import SHORT_COST, Model, Scratch, State
from haulplan.dispatch.tours.search.replanning import replan
from haulplan.dispatch.tours.search.ruin import draw_style, mark_for_removal, order_removed
from haulplan.dispatch.tours.search.schedule import FEASIBLE, reschedule

_UNSERVED_COST = 100.0
_LACK_POINTS = 16
"""For each litre by which a load is under its minimum: such a trip cannot be made."""


@inlined
def _faults(model: Model, state: State) -> float:
    """Short tanks cost once and not each, or the search would pile the shortage on a few."""
    points, fixed_cost, is_short, is_light = 0.0, 0.0, False, False
    for number in range(len(state.served)):
        if state.served[number].points > 0:
            points += state.served[number].points
            is_short |= model.customers[number].spacing > 0
            fixed_cost += 0.0 if model.customers[number].spacing else _UNSERVED_COST
    for tour in state.tours:
        points, is_light = points + _LACK_POINTS * tour.lack_l, is_light or tour.lack_l > 0
    return float(
        fixed_cost + SHORT_COST * (is_short + is_light) + model.rules[0].point_cost * points
    )


@inlined
def _cost(state: State) -> float:
    cost = 0.0
    for tour in state.tours:
        cost += tour.cost
    return cost


@inlined
def _score(model: Model, state: State) -> float:
    return _faults(model, state) + _cost(state)


@kernel
def anneal(
    model: Model,
    states: tuple[State, State, State],
    scratch: Scratch,
    steps: int,
    temperature: float,
    most_removed: int,
) -> float:
    """`states` are the working one, the accepted one and the best. Returns the best's score.

    With no steps it repairs the working state instead: the customers already marked as removed,
    and in no tour, are planned, and the result replaces the other two.
    """
    state, accepted, best = states
    is_repair, score, best_score = steps == 0, _score(model, accepted), _score(model, best)
    costs_only_rise = True
    for need in model.needs:
        costs_only_rise &= need.net_holding >= 0
    for _ in range(max(steps, 1)):
        is_whole = True
        if not is_repair:
            mark_for_removal(model, state, scratch, most_removed)
        count = order_removed(model, state, scratch, is_repair)
        for number in scratch.removed[: 0 if is_repair else count]:
            for truck in state.visit_truck[number, : state.served[number].visits]:
                if not scratch.is_touched[truck]:
                    scratch.is_touched[truck] = True
                    take_out(model, state, scratch, truck)
                    is_whole &= reschedule(model, state, scratch.items, truck) == FEASIBLE
        draw_style(model, scratch, is_repair)
        highest = score - temperature * math.log(1 - uniform(scratch.random))
        for number in scratch.removed[:count]:
            if is_whole:
                replan(model, state, scratch, number)
                is_hopeless = costs_only_rise and _cost(state) > highest
                is_hopeless |= state.served[number].points > 0 and highest < _UNSERVED_COST + _cost(
                    accepted
                )
                is_whole = is_repair or not is_hopeless
        new_score = np.inf
        if is_whole:
            new_score = _score(model, state)
        if is_repair or new_score < highest:
            score = new_score
            copy_changes(model, state, accepted, scratch, is_repair)
            if is_repair or score < best_score - 1e-9:
                best_score = score
                copy_changes(model, state, best, scratch, True)
        else:
            copy_changes(model, accepted, state, scratch, is_repair)
        scratch.is_removed.fill(0)
        scratch.is_touched.fill(0)
    return best_score
