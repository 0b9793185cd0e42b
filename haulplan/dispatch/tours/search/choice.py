"""Choosing a customer's visits and their litres, by a dynamic program over its options."""

import math
from typing import Any

import numpy as np

from haulplan.dispatch.compiled import Records, inlined, inner
from haulplan.dispatch.problem import Integers
from haulplan.dispatch.tours.search.curves import (
    closing_points,
    lag_points,
    lasts_until,
    limits_at,
    with_unsold,
)
from haulplan.dispatch.tours.search.layouts import (
    LABELS_PER_OPTION,
    SHORT_COST,
    Model,
    Scratch,
    State,
)
from haulplan.dispatch.tours.search.loading import share_room

BEFORE, GIVEN, ROOM = range(3)
_LITRE_PRICES = (1e-6, 1.0, 30.0)
"""Each option keeps one label at each price: the cheapest, a middle one and the fullest."""
_MOST_LATE_OPTIONS = 4


@inner
def choose(
    model: Model, state: State, scratch: Scratch, customer: Any, since: int, count: int
) -> tuple[int, bool]:
    """Fill `scratch.path` and `path_l`. Returns the number of visits, and whether they suffice.

    A label is a row of visits that ends at some option, each loaded as fully as it can be.
    `scratch.delivered_l` holds the litres so far, and `since` the minute of the last visit.
    """
    needs, labels = model.needs[customer.first_need : customer.end_need], scratch.labels
    for number in range(count):
        limits_at(model.knots, needs, scratch.options[number].last, scratch.limits_l[number])
    for label in labels[: 1 + count * LABELS_PER_OPTION]:
        label.score, label.cost = np.inf, np.inf
    start = labels[0]
    start.cost, start.minute, start.option, start.progress_l = 0.0, since, -1, 0.0
    for n in range(len(needs)):
        scratch.label_l[0, n] = scratch.delivered_l[n]
        start.progress_l += min(scratch.delivered_l[n], needs[n].final_l)

    is_greedy = model.rules[0].has_minimum_loads != 0
    for need in needs:
        is_greedy |= need.net_holding < 0 and not scratch.style[0].is_frugal
    best, least, suffices, horizon = 0, np.inf, False, model.rules[0].horizon
    for number in range(1 + count * LABELS_PER_OPTION):
        label, last = labels[number], labels[number - 1]
        is_repeat = number > 0 and last.option == label.option and last.cost == label.cost
        if label.cost == np.inf or (is_repeat and last.progress_l == label.progress_l):
            continue
        delivered_l = scratch.label_l[number]
        points = closing_points(model.knots, needs, delivered_l, label.minute, horizon)
        cost = label.cost + _shortage_cost(model, label, points)
        for n in range(len(needs)):
            held_l = _held_l(scratch, needs[n], delivered_l[n], needs[n].final_l)
            cost += needs[n].net_holding * held_l * (horizon - label.minute)
        if cost < least:
            best, least, suffices = number, cost, cost < SHORT_COST / 2
        if is_greedy or label.cost < least:
            _extend(model, state, scratch, customer, number, count, np.inf if is_greedy else least)
    visits = _retrace(model, state, scratch, needs, best, suffices)
    return visits, suffices


@inlined
def _shortage_cost(model: Model, label: Any, points: float) -> float:
    is_first = points > 0 and label.cost < SHORT_COST / 2
    return float(SHORT_COST * is_first + model.rules[0].point_cost * points)


@inlined
def _held_l(scratch: Scratch, need: Any, litres: int, required_l: int) -> int:
    """What will have been delivered once the loads are trimmed."""
    is_trimmed = need.net_holding >= 0 or scratch.style[0].is_frugal
    return min(litres, max(required_l, 0)) if is_trimmed else litres


@inlined
def _extend(
    model: Model,
    state: State,
    scratch: Scratch,
    customer: Any,
    parent: int,
    count: int,
    dearest: float,
) -> None:
    needs, style = model.needs[customer.first_need : customer.end_need], scratch.style[0]
    label, delivered_l = scratch.labels[parent], scratch.label_l[parent]
    runs_out, haste = model.rules[0].horizon, 1.0 if customer.is_split else style.haste
    for n in range(len(needs)):
        until = lasts_until(model.knots, needs[n], delivered_l[n])
        if until > label.minute or (until == label.minute and not customer.spacing):
            runs_out = min(runs_out, until)
        elif delivered_l[n] < needs[n].final_l:
            haste = 1.0
    soonest = label.minute + (customer.spacing if parent else 0)
    litre_price = style.litre_price * customer.trip_cost / customer.drop_l
    on_time, late, previous = 0, 0, scratch.options[label.option]
    for number in range(label.option + 1, count):
        option = scratch.options[number]
        first = max(option.first, soonest)
        is_same_trip = (
            option.trip > 0 and option.truck == previous.truck and option.trip == previous.trip
        )
        if first > option.last or (parent and is_same_trip):
            continue
        if first <= runs_out:
            on_time += 1
        elif customer.spacing and (on_time or late == _MOST_LATE_OPTIONS):
            continue
        else:
            late += 1
        if label.cost + option.cost >= dearest:
            continue
        minute = max(min(option.last, runs_out), first)
        minute -= int(haste * (minute - first))
        limits_l = scratch.limits_l[number if minute == option.last else -1]
        if minute != option.last:
            limits_at(model.knots, needs, minute, limits_l)

        cost, points, before_l, fullest_l = label.cost + option.cost, 0.0, 0.0, 0.0
        for n in range(len(needs)):
            need, litres, required_l = needs[n], delivered_l[n], limits_l[0, n]
            points += lag_points(model.knots, need, litres, label.minute, required_l)
            cost += (
                need.net_holding
                * _held_l(scratch, need, litres, required_l)
                * (minute - label.minute)
            )
            before_l += min(with_unsold(need, litres, required_l), need.final_l)
            fullest_l += min(limits_l[1, n], need.final_l)
        cost += _shortage_cost(model, label, points)
        lack_l = state.trips[option.truck, option.trip].lack_l
        kept = 1 + number * LABELS_PER_OPTION
        may_win = lack_l > 0
        for rank in range(LABELS_PER_OPTION):
            hope = cost - _LITRE_PRICES[rank] * litre_price * min(
                fullest_l, before_l + option.room_l
            )
            may_win |= hope < scratch.labels[kept + rank].score
        if not may_win:
            continue
        given_l = _load(model, state, scratch, needs, option, delivered_l, limits_l)
        if given_l == 0:
            continue
        cost += style.lack_price * ((0 if option.trip else lack_l) - min(given_l, lack_l))
        progress_l = 0.0
        for n in range(len(needs)):
            progress_l += min(scratch.lots[n].before_l + scratch.lots[n].given_l, needs[n].final_l)
        for rank in range(LABELS_PER_OPTION):
            child, score = (
                scratch.labels[kept + rank],
                cost - _LITRE_PRICES[rank] * litre_price * progress_l,
            )
            if score < child.score:
                child.score, child.cost, child.progress_l = score, cost, progress_l
                child.parent, child.option, child.minute = parent, number, minute
                for n in range(len(needs)):
                    scratch.label_l[kept + rank, n] = (
                        scratch.lots[n].before_l + scratch.lots[n].given_l
                    )


@inlined
def _load(
    model: Model,
    state: State,
    scratch: Scratch,
    needs: Records,
    option: Any,
    delivered_l: Integers,
    limits_l: Integers,
) -> int:
    """Give what fits and is needed; more if stock is cheaper there, or the truck too light."""
    given_l = 0
    for attempt in range(2):
        for n in range(len(needs)):
            lot, need = scratch.lots[n], needs[n]
            lot.before_l = with_unsold(need, delivered_l[n], limits_l[0, n])
            is_greedy = attempt or (need.net_holding < 0 and not scratch.style[0].is_frugal)
            lot.want_l = (
                limits_l[1, n] if is_greedy else min(limits_l[1, n], need.final_l)
            ) - lot.before_l
            lot.cover = (lot.before_l - limits_l[0, n]) * need.minutes_per_l
            lot.cover += need.deadline + lot.delay
        given_l = share_room(model, state, scratch, needs, option)
        if given_l >= state.trips[option.truck, option.trip].lack_l:
            break
    trips = state.trips[option.truck]
    if given_l and scratch.style[0].spares_minimum:
        spare_l = given_l - trips[option.trip].lack_l
        full_l = model.trucks[option.truck].volume_l if option.trip else float(given_l)
        return given_l - _hold_back(scratch.lots, needs, spare_l, trips[0].lack_l, full_l)
    if given_l or trips[option.trip].lack_l:
        return given_l
    # A visit that adds nothing may still pay, by taking litres over from earlier ones.
    for n in range(len(needs)):
        spread_l = min(limits_l[1, n], needs[n].final_l) - max(limits_l[0, n], 0)
        scratch.lots[n].want_l = spread_l if needs[n].net_holding > 0 else 0
    room_l = share_room(model, state, scratch, needs, option)
    for n in range(len(needs)):
        scratch.lots[n].given_l = 0
    return room_l


@inner
def _hold_back(
    lots: Records, needs: Records, spare_l: float, minimum_l: float, full_l: float
) -> int:
    """Take up to `spare_l` off a load, lest the rest be too little for the trips that it needs."""
    rest_l, held_l = 0, 0
    for n in range(len(needs)):
        rest_l += max(needs[n].final_l - lots[n].before_l - lots[n].given_l, 0)
    lack_l = math.ceil(math.ceil(rest_l / full_l) * minimum_l) - rest_l
    for n in range(len(needs) if 0 < lack_l <= spare_l else 0):
        litres = lots[n].given_l if needs[n].is_whole else min(lots[n].given_l, lack_l - held_l)
        if held_l < lack_l and held_l + litres <= spare_l:
            lots[n].given_l -= litres
            held_l += litres
    return held_l


@inlined
def _retrace(
    model: Model, state: State, scratch: Scratch, needs: Records, last: int, may_trim: bool
) -> int:
    """From the last visit back, move litres to later visits where those have room."""
    visits, number = 0, last
    while number:
        visits, number = visits + 1, scratch.labels[number].parent
    style, limits_l, number = scratch.style[0], scratch.limits_l[-1], last
    for visit in range(visits - 1, -1, -1):
        label, path_l = scratch.labels[number], scratch.path_l[visit]
        option = scratch.options[label.option]
        limits_at(model.knots, needs, label.minute, limits_l)
        _load(model, state, scratch, needs, option, scratch.label_l[label.parent], limits_l)
        may_trim &= state.trips[option.truck, option.trip].lack_l == 0
        for n in range(len(needs)):
            lot = scratch.lots[n]
            path_l[BEFORE, n], path_l[GIVEN, n] = (
                max(limits_l[0, n], scratch.delivered_l[n]),
                lot.given_l,
            )
            path_l[ROOM, n] = lot.room_l
        scratch.path[visit], number = number, label.parent
    for n in range(len(needs) if may_trim else 0):
        need, after_l = needs[n], scratch.label_l[last, n]
        if need.deadline or (need.net_holding < 0 and not style.is_frugal):
            continue
        for visit in range(visits - 1, -1, -1):
            path_l = scratch.path_l[visit]
            fullest_l = min(scratch.label_l[scratch.labels[scratch.path[visit]].parent, n], after_l)
            leanest_l = min(max(path_l[BEFORE, n], after_l - path_l[ROOM, n]), fullest_l)
            path_l[GIVEN, n] = after_l - fullest_l + int(style.trim * (fullest_l - leanest_l))
            after_l -= path_l[GIVEN, n]
    return visits
