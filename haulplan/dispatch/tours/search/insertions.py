"""Places for a visit within the trips that a truck already makes."""

from typing import Any

import numpy as np

from haulplan.dispatch.compiled import Records, inlined
from haulplan.dispatch.tours.search.chance import uniform
from haulplan.dispatch.tours.search.layouts import (
    OPTIONS_PER_SLOT,
    Model,
    Scratch,
    State,
)
from haulplan.dispatch.tours.search.loading import share_room

ROOM_PRICES = (0.0, 0.5, 20.0)
"""In round trips, for lacking all the room wanted. One existing trip is kept at each price."""
_BLINK = 0.01
"""The chance of overlooking a place, so that attempts differ."""


@inlined
def offer_in_trips(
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
                if cost >= min(kept[len(ROOM_PRICES) - 1].score, dearest):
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
                if uniform(scratch.random) < _BLINK or is_refused(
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
                for rank in range(len(ROOM_PRICES) if room_l else 0):
                    option.score = cost + ROOM_PRICES[rank] * lack
                    if option.score < kept[rank].score:
                        kept[rank] = option
                worst = _worst_kept(scratch.options, slots, first_slot, back.limit, dearest)


@inlined
def _worst_kept(options: Records, slots: Records, slot: int, until: int, dearest: float) -> float:
    """A place that costs this much is no use in any slot up to that minute."""
    worst = -np.inf
    while slot < len(slots) and slots[slot].first <= until:
        worst = max(worst, options[slot * OPTIONS_PER_SLOT + len(ROOM_PRICES) - 1].score)
        slot += 1
    return float(min(worst, dearest))


@inlined
def is_refused(scratch: Scratch, refusals: int, truck: int, slot: int) -> bool:
    for refusal in range(refusals):
        if scratch.refused[refusal, 0] == truck and scratch.refused[refusal, 1] == slot:
            return True
    return False
