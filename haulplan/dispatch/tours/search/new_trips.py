"""Places for a visit on a trip of its own."""

from typing import Any

from haulplan.dispatch.compiled import inlined
from haulplan.dispatch.tours.search.chance import below
from haulplan.dispatch.tours.search.insertions import ROOM_PRICES, is_refused
from haulplan.dispatch.tours.search.layouts import (
    DEPOT,
    NEVER,
    OPTIONS_PER_SLOT,
    Model,
    Scratch,
    State,
)
from haulplan.dispatch.tours.search.loading import share_room

_LONGEST_FIRST_LEG_MINUTES = 2880


@inlined
def offer_new_trips(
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
                lack += ROOM_PRICES[-1] * misses_focus
                option.score = cost + customer.trip_cost * (lack + 0.02 * narrowness)
                if room_l == 0 or option.score >= kept[0].score:
                    continue
                if is_refused(scratch, refusals, truck, number_of_slot):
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
