"""Where a customer could be visited: the few best places in each slot of its opening hours."""

from typing import Any

import numpy as np

from haulplan.dispatch.compiled import Records, inlined, inner
from haulplan.dispatch.tours.search.chance import below, uniform
from haulplan.dispatch.tours.search.curves import lasts_until
from haulplan.dispatch.tours.search.layouts import (
    DEPOT,
    NEVER,
    OPTIONS_PER_SLOT,
    Model,
    Scratch,
    State,
)
from haulplan.dispatch.tours.search.loading import share_room

_ROOM_PRICES = (0.0, 0.5, 20.0)
"""In round trips, for lacking all the room wanted. One existing trip is kept at each price."""
_BLINK = 0.01
_LONGEST_FIRST_LEG_MINUTES = 2880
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
        scratch.lots[n].cover = -NEVER if n == focus else 0.0
    dearest = 1e30 if is_short else _FURTHEST * customer.trip_cost
    depot = _stocked_depot(model, state, scratch, customer, needs, focus)
    first_truck = below(scratch.random, len(model.trucks))
    for step in range(len(model.trucks) if len(slots) else 0):
        truck = (first_truck + step) % len(model.trucks)
        if not model.is_barred[truck, customer.place]:
            _in_trips(model, state, scratch, customer, truck, dearest, refusals)
            _as_new_trip(model, state, scratch, customer, truck, depot, focus, dearest, refusals)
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
def _is_refused(scratch: Scratch, refusals: int, truck: int, slot: int) -> bool:
    for refusal in range(refusals):
        if scratch.refused[refusal, 0] == truck and scratch.refused[refusal, 1] == slot:
            return True
    return False


@inlined
def _worst_kept(options: Records, slots: Records, slot: int, until: int, dearest: float) -> float:
    """A place that costs this much is no use in any slot up to that minute."""
    worst = -np.inf
    while slot < len(slots) and slots[slot].first <= until:
        worst = max(worst, options[slot * OPTIONS_PER_SLOT + len(_ROOM_PRICES) - 1].score)
        slot += 1
    return float(min(worst, dearest))


@inlined
def _in_trips(
    model: Model,
    state: State,
    scratch: Scratch,
    customer: Any,
    truck: int,
    dearest: float,
    refusals: int,
) -> None:
    facts, tour, nodes = model.trucks[truck], state.tours[truck], state.nodes[truck]
    links, place, rules = model.links[facts.kind], customer.place, model.rules[0]
    slots = model.slots[customer.first_slot : customer.end_slot]
    first_slot, option = 0, scratch.options[-1]
    for number in range(1, tour.trips):
        trip = state.trips[truck, number]
        load, back, room_l = nodes[trip.first], nodes[trip.end], -1
        if trip.end - trip.first > rules.max_stops or customer.ready > load.latest:
            continue
        longest = facts.minutes - tour.worked + trip.worked
        while first_slot < len(slots) and slots[first_slot].last < load.earliest:
            first_slot += 1
        if first_slot == len(slots):
            return
        if slots[first_slot].first > back.limit or trip.busy + customer.handling > longest:
            continue
        worst = _worst_kept(scratch.options, slots, first_slot, back.limit, dearest)
        for position in range(trip.first + 1, trip.end + 1):
            after = nodes[position]
            # Most positions end here, having read one row of the links and one line of the cache.
            if len(links) == 1 and links[0, place, after.place].cost - after.leg_cost >= worst:
                continue
            last = nodes[position - 1]
            while first_slot < len(slots) and slots[first_slot].last < last.earliest:
                first_slot += 1
            if first_slot == len(slots) or room_l == 0:
                break
            if slots[first_slot].first > after.limit:
                continue
            inward = links[last.shift, last.place, place]
            if inward.cost - after.leg_cost >= worst:
                continue
            lead = last.lead + last.handling + inward.minutes
            soonest = max(last.earliest - last.lead, customer.ready) + lead
            for number_of_slot in range(first_slot, len(slots)):
                slot = slots[number_of_slot]
                if slot.first > after.limit:
                    break
                onward = links[slot.shift, place, after.place]
                cost = inward.cost + onward.cost - after.leg_cost
                kept = scratch.options[number_of_slot * OPTIONS_PER_SLOT :]
                if cost >= min(kept[len(_ROOM_PRICES) - 1].score, dearest):
                    continue
                added = inward.minutes + onward.minutes - after.drive
                busy = trip.busy + added + customer.handling
                most = min(longest, busy + rules.max_wait)
                gap = customer.handling + onward.minutes + after.pause
                first = max(soonest, slot.first)
                final = min(slot.last, after.limit - gap, load.latest + most - busy + lead)
                if inward.has_curfew:
                    final = min(final, last.shift_end)
                if onward.has_curfew:
                    final = min(final, slot.shift_end - gap)
                if number + 1 == tour.trips:
                    first = max(first, back.earliest - most + lead)
                if first > final or busy > most or added > trip.driving_left:
                    continue
                if uniform(scratch.random) < _BLINK or _is_refused(
                    scratch, refusals, truck, number_of_slot
                ):
                    continue
                option.truck, option.trip, option.depot = truck, number, load.place
                if room_l < 0:
                    needs = model.needs[customer.first_need : customer.end_need]
                    room_l = share_room(model, state, scratch, needs, option)
                option.position, option.slot, option.room_l = position, number_of_slot, room_l
                option.first, option.last, option.cost = first, final, cost
                lack = customer.trip_cost * (1 - room_l / customer.drop_l)
                for rank in range(len(_ROOM_PRICES) if room_l else 0):
                    option.score = cost + _ROOM_PRICES[rank] * lack
                    if option.score < kept[rank].score:
                        kept[rank] = option
                worst = _worst_kept(scratch.options, slots, first_slot, back.limit, dearest)


@inlined
def _as_new_trip(
    model: Model,
    state: State,
    scratch: Scratch,
    customer: Any,
    truck: int,
    stocked_depot: int,
    focus: int,
    dearest: float,
    refusals: int,
) -> None:
    """Between any two trips, from the depot where the truck is due next or one that has stock."""
    facts, tour, nodes = model.trucks[truck], state.tours[truck], state.nodes[truck]
    links, place, rules = model.links[facts.kind], customer.place, model.rules[0]
    slots = model.slots[customer.first_slot : customer.end_slot]
    if tour.trips > facts.max_trips:
        return
    first_slot, option, room_l = 0, scratch.options[-1], -1
    option.truck, option.trip, option.depot = truck, 0, DEPOT
    misses_focus = False
    for gap in range(2 * tour.trips):
        position = state.trips[truck, gap // 2].end
        last, after = nodes[position - 1], nodes[position]
        depot = stocked_depot if gap % 2 else after.place
        if model.is_barred[truck, depot] or (gap % 2 and depot == after.place):
            continue
        empty, loading = links[last.shift, last.place, depot], model.depots[depot].handling
        back_by = after.latest - after.rest
        spare = facts.minutes - tour.worked - empty.minutes + after.drive
        leaves = max(last.earliest + last.handling + empty.minutes, customer.ready) + loading
        while first_slot < len(slots) and slots[first_slot].last < last.earliest:
            first_slot += 1
        for number_of_slot in range(first_slot, len(slots)):
            slot = slots[number_of_slot]
            if max(slot.first, leaves) > back_by:
                break
            onward = links[slot.shift, place, after.place]
            if empty.cost + onward.cost - after.leg_cost > dearest:
                continue
            tail = customer.handling + onward.minutes
            final = min(slot.last, back_by - tail)
            if onward.has_curfew:
                final = min(final, slot.shift_end - tail)
            if final < max(slot.first, leaves):
                continue
            kept = scratch.options[(number_of_slot + 1) * OPTIONS_PER_SLOT - 1 :]
            soonest = model.clock[max(leaves, slot.first - _LONGEST_FIRST_LEG_MINUTES)]
            for number in range(soonest.period, model.clock[final].period + 1):
                period = model.periods[number]
                inward = links[period.shift, depot, place]
                cost = empty.cost + inward.cost + onward.cost - after.leg_cost
                driving = inward.minutes + onward.minutes
                if cost >= min(kept[0].score, dearest) or driving >= NEVER:
                    continue
                out = inward.minutes + inward.minutes // rules.break_after * rules.break_minutes
                pauses = driving // rules.break_after * rules.break_minutes
                option.first = max(slot.first, max(leaves, period.first) + out)
                option.last = min(final - (pauses - out + inward.minutes), period.last + out)
                if inward.has_curfew:
                    option.last = min(option.last, period.last + 1)
                if option.first > option.last or loading + inward.minutes + tail + pauses > spare:
                    continue
                day = model.clock[option.last].day
                if state.driving[truck, day] + driving > facts.daily_minutes:
                    continue
                if option.depot != depot:
                    option.depot = depot
                    needs = model.needs[customer.first_need : customer.end_need]
                    room_l = share_room(model, state, scratch, needs, option)
                    misses_focus = focus >= 0 and scratch.lots[focus].given_l == 0
                narrowness = 1 - (option.last - option.first + 1) / (slot.last - slot.first + 1)
                lack = scratch.style[0].size_price * (1 - room_l / customer.drop_l)
                lack += _ROOM_PRICES[-1] * misses_focus
                option.score = cost + customer.trip_cost * (lack + 0.02 * narrowness)
                if room_l == 0 or option.score >= kept[0].score:
                    continue
                if _is_refused(scratch, refusals, truck, number_of_slot):
                    continue
                if _pin_to_bay(model, state, scratch, option, loading + out):
                    option.position, option.slot, option.period = position, number_of_slot, number
                    option.room_l, option.cost = room_l, cost
                    kept[0] = option


@inlined
def _pin_to_bay(model: Model, state: State, scratch: Scratch, option: Any, lead: int) -> bool:
    """Where bays are limited, settle the arrival on a minute for which one is free."""
    depot = model.depots[option.depot]
    if depot.bays == NEVER:
        return True
    taken, free_minutes, found = state.bays_taken[option.depot], 0, -1
    wanted = option.first + below(scratch.random, option.last - option.first + 1)
    for minute in range(option.first - lead, option.last - lead + depot.handling):
        free_minutes = free_minutes + 1 if taken[minute] < depot.bays else 0
        if free_minutes >= depot.handling:
            found = minute + 1 - depot.handling + lead
            if found >= wanted:
                break
    option.first = option.last = found
    return found >= 0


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
