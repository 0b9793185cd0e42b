"""Where a customer could be visited: the few best places in each slot of its opening hours."""

from typing import Any

import numpy as np

from haulplan.dispatch.compiled import Records, inlined, inner
from haulplan.dispatch.tours.search.chance import below, uniform
from haulplan.dispatch.tours.search.curves import lasts_until
from haulplan.dispatch.tours.search.insertions import offer_in_trips
from haulplan.dispatch.tours.search.layouts import (
    NEVER,
    OPTIONS_PER_SLOT,
    Model,
    Scratch,
    State,
)
from haulplan.dispatch.tours.search.new_trips import offer_new_trips

_FURTHEST = 2.0
"""In round trips. Dearer places are looked at only for a customer that would be short."""


@inner
def gather(
    model: Model, state: State, scratch: Scratch, customer: Any, refusals: int, is_short: bool
) -> int:
    """Fill `scratch.options` in order of time, and return how many there are."""
    needs = model.needs[customer.first_need : customer.end_need]
    slots = model.slots[customer.first_slot : customer.end_slot]
    options = scratch.options[: len(slots) * OPTIONS_PER_SLOT]
    for option in options:
        option.score = np.inf
    focus = _focus(model, scratch, needs) if is_short else -1
    for n in range(len(needs)):
        is_met = 0 < needs[n].final_l <= scratch.delivered_l[n]
        scratch.lots[n].want_l = 0 if is_met else needs[n].drop_l
        scratch.lots[n].cover = -NEVER if n == focus else scratch.lots[n].delay
    dearest = 1e30 if is_short else _FURTHEST * customer.trip_cost
    depot = _stocked_depot(model, state, scratch, customer, needs, focus)
    first_truck = below(scratch.random, len(model.trucks))
    depot_bits = customer.depot_bits if scratch.style[0].is_local and not is_short else -1
    for step in range(len(model.trucks) if len(slots) else 0):
        truck = (first_truck + step) % len(model.trucks)
        if (
            state.tours[truck].depot_bits & depot_bits
            and not model.is_barred[truck, customer.place]
        ):
            offer_in_trips(model, state, scratch, customer, truck, dearest, refusals)
            offer_new_trips(model, state, scratch, customer, truck, depot, focus, dearest, refusals)
    return _distinct(options, scratch, is_short)


@inlined
def _focus(model: Model, scratch: Scratch, needs: Records) -> int:
    """The need that new trips should be for: mostly the one that runs out first."""
    chosen, soonest, noise = -1, np.inf, NEVER if uniform(scratch.random) < 0.3 else 1
    for n in range(len(needs)):
        lasts = lasts_until(model.knots, needs[n], scratch.delivered_l[n])
        until = lasts + noise * uniform(scratch.random)
        if scratch.delivered_l[n] < needs[n].final_l and until < soonest:
            chosen, soonest = n, until
    return chosen


@inlined
def _stocked_depot(
    model: Model, state: State, scratch: Scratch, customer: Any, needs: Records, focus: int
) -> int:
    """Mostly the nearest with stock for the customer; for one that is short, now and then any."""
    chosen, least, is_any = 0, np.inf, focus >= 0 and uniform(scratch.random) < 0.3
    kind, shift = (
        below(scratch.random, len(model.links)),
        below(scratch.random, model.links.shape[1]),
    )
    for depot in range(len(model.depots)):
        stocked_l = 1e-9
        for n in range(len(needs)):
            litres = min(state.stock_l[depot, needs[n].product], scratch.lots[n].want_l)
            if focus in (-1, n) and not (needs[n].is_whole and litres < needs[n].final_l):
                stocked_l += litres
        cost = model.links[kind, shift, depot, customer.place].cost + customer.trip_cost
        cost = (1 if is_any else cost) * (1 + 0.5 * uniform(scratch.random)) / stocked_l
        if cost < least:
            chosen, least = depot, cost
    return chosen


@inlined
def _distinct(options: Records, scratch: Scratch, is_short: bool) -> int:
    """Close ranks, and blur the costs so that one attempt differs from the next."""
    count, style = 0, scratch.style[0]
    for option in options:
        if option.score == np.inf or (not is_short and uniform(scratch.random) < style.blink):
            continue
        last = options[count - 1]
        is_same = last.truck == option.truck and last.trip == option.trip
        if count and is_same and last.slot == option.slot:
            continue
        option.cost *= 1 + style.noise * (uniform(scratch.random) - 0.5)
        option.cost *= 1.0 if option.trip else style.opening_share
        options[count] = option
        count += 1
    return count
