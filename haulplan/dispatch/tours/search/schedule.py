"""Timing and costing one truck's tour. Every plan passes through here, so it has the last word."""

from typing import Any

from haulplan.dispatch.compiled import Records, inlined, inner
from haulplan.dispatch.tours.search.layouts import DEPOT, DEPOT_BITS, Model, State
from haulplan.dispatch.tours.search.loading import stow

FEASIBLE = -1
_WAITING_COST = 1e-6
"""Of a minute: only so that no truck waits for nothing."""


@inner
def reschedule(model: Model, state: State, items: Records, truck: int) -> int:
    """Returns the position of a node that breaks a rule, or FEASIBLE."""
    tour, facts, rules = state.tours[truck], model.trucks[truck], model.rules[0]
    nodes = state.nodes[truck, : tour.nodes]
    tour.trips = _find_trips(nodes, state.trips[truck], model.links[facts.kind], rules)
    trips = state.trips[truck, : tour.trips]
    tour.depot_bits = 0
    for number in range(len(trips)):
        trip = trips[number]
        tour.depot_bits |= 1 << nodes[trip.first].place % DEPOT_BITS
        is_over = number > facts.max_trips or trip.end - trip.first - 1 > rules.max_stops
        if is_over or not stow(model, state, items, truck, number):
            return int(trip.end - 1)
    broken = _count_driving(
        nodes, trips, state.driving[truck], model.dispatched_driving[truck], facts
    )
    if broken == FEASIBLE:
        broken = _earliest_times(nodes, trips, rules)
    if broken == FEASIBLE:
        _latest_times(nodes)
        broken = _planned_times(nodes, trips, tour, facts, rules)
    return broken


@inlined
def _find_trips(nodes: Records, trips: Records, links: Records, rules: Any) -> int:
    count = 0
    for position in range(1, len(nodes)):
        last, node, trip = nodes[position - 1], nodes[position], trips[count]
        if last.customer == DEPOT:
            trip.first, trip.ready, trip.driving = position - 1, last.early, 0
        link = links[last.shift, last.place, node.place]
        node.drive, node.leg_cost = link.minutes, link.cost
        node.due = last.shift_end if link.has_curfew else rules.horizon
        trip.driving += link.minutes
        if node.customer == DEPOT:
            node.due, trip.end = min(node.due, nodes[trip.first].return_by), position
            count += 1
        else:
            trip.ready = max(trip.ready, node.ready)
    return count


@inlined
def _count_driving(
    nodes: Records, trips: Records, driving: Any, dispatched: Any, facts: Any
) -> int:
    """A trip's driving counts in full on every day that it may touch."""
    for day in range(len(driving)):
        driving[day] = dispatched[day]
    for trip in trips:
        for day in range(nodes[trip.first].first_day, nodes[trip.first].last_day + 1):
            driving[day] += trip.driving
    for trip in trips:
        trip.driving_left = facts.daily_minutes
        for day in range(nodes[trip.first].first_day, nodes[trip.first].last_day + 1):
            trip.driving_left = min(trip.driving_left, facts.daily_minutes - driving[day])
        if trip.driving_left < 0 and trip.driving:
            return int(trip.end - 1)
    return FEASIBLE


@inlined
def breaks_in(driving: int, rules: Any) -> int:
    """None is due after the last minute."""
    return int((driving - 1) // rules.break_after if driving > rules.break_after else 0)


@inlined
def _earliest_times(nodes: Records, trips: Records, rules: Any) -> int:
    """A driver rests at the depot before a trip that would otherwise need a break on the road."""
    driven = 0
    nodes[0].earliest = nodes[0].early
    for number in range(len(trips)):
        trip, lead = trips[number], 0
        nodes[trip.first].lead = 0
        for position in range(trip.first + 1, trip.end + 1):
            last, node = nodes[position - 1], nodes[position]
            node.driven, driven = driven, driven + node.drive
            breaks = breaks_in(driven, rules)
            driven -= breaks * rules.break_after
            node.pause, node.rest = breaks * rules.break_minutes, 0
            node.gap = last.handling + node.drive + node.pause
            lead += node.gap
            arrival, node.lead = last.earliest + node.gap, lead
            if position < trip.end:
                node.earliest = arrival = max(arrival, node.early)
            elif number + 1 < len(trips):
                if driven and driven + trips[number + 1].driving > rules.break_after:
                    node.rest, driven = rules.break_minutes, 0
                node.earliest = max(arrival + node.rest, trips[number + 1].ready)
            else:
                node.earliest = arrival
            if arrival > node.due or node.earliest > node.late:
                return position
        trip.busy = lead
    return FEASIBLE


@inlined
def _latest_times(nodes: Records) -> None:
    latest = nodes[-1].late
    for position in range(len(nodes) - 1, -1, -1):
        node = nodes[position]
        node.latest = min(latest, node.late)
        node.limit = min(node.latest - node.rest, node.due)
        if node.customer != DEPOT:
            node.latest = node.limit
        latest = node.limit - node.gap


@inlined
def _planned_times(nodes: Records, trips: Records, tour: Any, facts: Any, rules: Any) -> int:
    """Each trip loads as late as it can, which holds the least stock and waits the least."""
    tour.worked, tour.cost, tour.lack_l = 0, 0.0, 0.0
    for trip in trips:
        minute = nodes[trip.first].at = nodes[trip.first].latest
        for position in range(trip.first + 1, trip.end + 1):
            node = nodes[position]
            minute += node.gap
            tour.cost += node.leg_cost
            if position < trip.end:
                minute = max(minute, node.early)
                tour.cost += node.holding * (rules.horizon - minute)
            node.at = minute
        trip.worked = minute - nodes[trip.first].at
        tour.worked += trip.worked
        tour.cost += _WAITING_COST * (trip.worked - trip.busy)
        tour.lack_l += trip.lack_l if trip.first else 0.0
        if trip.worked - trip.busy > rules.max_wait or tour.worked > facts.minutes:
            return int(trip.end - 1)
    return FEASIBLE
