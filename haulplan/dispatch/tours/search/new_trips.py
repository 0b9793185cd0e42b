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
from haulplan.dispatch.tours.search.schedule import breaks_in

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
    """Between any two trips, from the depot where the truck is due next or one that has stock.

    In some attempts, a trip under its minimum load is the last resort of a customer that is short.
    """
    facts, tour, nodes = model.trucks[truck], state.tours[truck], state.nodes[truck]
    links, place, rules = model.links[facts.kind], customer.place, model.rules[0]
    slots = model.slots[customer.first_slot : customer.end_slot]
    if tour.trips > facts.max_trips:
        return
    first_slot, option, room_l = 0, scratch.options[-1], -1
    option.truck, option.trip, option.depot = truck, 0, DEPOT
    misses_focus, shuns_light = False, scratch.style[0].spares_minimum != 0
    for gap in range(2 * tour.trips):
        position = state.trips[truck, gap // 2].end
        last, after = nodes[position - 1], nodes[position]
        depot = stocked_depot if gap % 2 else after.place
        if model.is_barred[truck, depot] or (gap % 2 and depot == after.place):
            continue
        empty, loading = links[last.shift, last.place, depot], model.depots[depot].handling
        if len(links) == 1:
            drives = links[0, depot, place].cost + links[0, place, after.place].cost
            if empty.cost + drives - after.leg_cost >= dearest:
                continue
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
            returns_by = min(back_by, slot.shift_end) if onward.has_curfew else back_by
            final = min(slot.last, returns_by - tail)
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
                out = inward.minutes + breaks_in(inward.minutes, rules) * rules.break_minutes
                pauses = breaks_in(driving, rules) * rules.break_minutes
                late_pauses = pauses - (out - inward.minutes)
                unhindered = max(leaves, period.first) + out
                option.first = max(slot.first, unhindered)
                option.last = min(final, returns_by - tail - late_pauses, period.last + out)
                if inward.has_curfew:
                    option.last = min(option.last, period.last + 1)
                slack = spare - (loading + inward.minutes + tail + pauses)
                if option.first > option.last or slack < 0:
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
                is_light = shuns_light and room_l < state.trips[truck, 0].lack_l
                lack += ROOM_PRICES[-1] * (misses_focus + is_light)
                option.score = cost + customer.trip_cost * (lack + 0.02 * narrowness)
                if room_l == 0 or option.score >= kept[0].score or (is_light and focus < 0):
                    continue
                if is_refused(scratch, refusals, truck, number_of_slot):
                    continue
                most_wait = min(option.first - unhindered, slack, rules.max_wait)
                if _pin_to_bay(model, state, scratch, option, loading + out, most_wait):
                    option.position, option.slot, option.period = position, number_of_slot, number
                    option.room_l, option.cost = room_l, cost
                    kept[0] = option


@inlined
def _pin_to_bay(
    model: Model, state: State, scratch: Scratch, option: Any, lead: int, most_wait: int
) -> bool:
    """Where bays are limited, settle the loading on a minute for which one is free."""
    depot, option.wait = model.depots[option.depot], 0
    if depot.bays == NEVER:
        return True
    taken, free_minutes, found = state.bays_taken[option.depot], 0, -1
    wanted = option.first + below(scratch.random, option.last - option.first + 1)
    for minute in range(option.first - most_wait - lead, option.last - lead + depot.handling):
        free_minutes = free_minutes + 1 if taken[minute] < depot.bays else 0
        if free_minutes >= depot.handling:
            found = minute + 1 - depot.handling + lead
            if found >= wanted:
                break
    option.wait = max(option.first - found, 0)
    option.first = option.last = found + option.wait
    return found >= 0
