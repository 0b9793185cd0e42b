"""Putting visits into tours and taking them out, with the stock and the bays that they hold."""

from typing import Any

from haulplan.dispatch.compiled import Records, inlined, inner
from haulplan.dispatch.problem import Integers
from haulplan.dispatch.tours.search.curves import (
    fits_from,
    lag_points,
    lasts_until,
    least_l,
    with_unsold,
)
from haulplan.dispatch.tours.search.layouts import DEPOT, NEVER, Model, Scratch, State


@inlined
def set_visit(
    model: Model,
    state: State,
    node: Any,
    number: int,
    slot: Any,
    depot: int,
    minute: int,
    delivered_l: Integers,
    given_l: Integers,
) -> bool:
    """Make `node` the customer's next visit. False if the depot lacks the stock.

    Its window runs from when its litres fit until the earlier ones are sold. Any arrival in it is
    safe wherever the other visits fall in theirs, so each truck can be timed alone.
    """
    customer, is_stocked = model.customers[number], True
    node.place, node.customer, node.ordinal = customer.place, number, state.served[number].visits
    node.handling, node.ready, node.holding = customer.handling, customer.ready, 0.0
    node.early, node.late, node.shift, node.shift_end = (
        slot.opens,
        slot.closes,
        slot.shift,
        slot.shift_end,
    )
    for n in range(customer.end_need - customer.first_need):
        need, litres = model.needs[customer.first_need + n], given_l[n]
        state.litres[customer.first_need + n, node.ordinal] = litres
        if litres:
            before_l = with_unsold(need, delivered_l[n], least_l(model.knots, need, minute))
            node.early = max(
                node.early, min(fits_from(model.knots, need, before_l + litres), minute)
            )
            node.late = min(node.late, max(lasts_until(model.knots, need, before_l), minute))
            node.holding += litres * (need.holding - model.depot_holding[depot, need.product])
            state.stock_l[depot, need.product] -= litres
            is_stocked &= state.stock_l[depot, need.product] >= 0
    return is_stocked


@inlined
def count_visit(
    model: Model,
    state: State,
    number: int,
    truck: int,
    since: int,
    minute: int,
    delivered_l: Integers,
) -> None:
    """Add the visit that `set_visit` made to the customer's litres and shortage."""
    customer, served = model.customers[number], state.served[number]
    for n in range(customer.end_need - customer.first_need):
        need = model.needs[customer.first_need + n]
        required_l = least_l(model.knots, need, minute)
        served.points += lag_points(model.knots, need, delivered_l[n], since, required_l)
        delivered_l[n] = with_unsold(need, delivered_l[n], required_l)
        delivered_l[n] += state.litres[customer.first_need + n, served.visits]
    state.visit_truck[number, served.visits] = truck
    served.visits += 1


@inlined
def set_loading(
    model: Model, node: Any, truck: int, depot: int, period: Any, starts: int, returns: int
) -> None:
    """Tie a trip to what it has booked: its shift, its days of driving and its bay."""
    handling, horizon = model.depots[depot].handling, model.rules[0].horizon
    node.place, node.customer, node.handling = depot, DEPOT, handling
    node.shift, node.shift_end, node.return_by = period.shift, period.last + 1, horizon
    node.early, node.late = period.first - handling, period.last - handling
    starts = min(max(starts, 0), horizon)
    first, last = model.clock[starts], model.clock[min(max(returns - 1, starts), horizon)]
    node.first_day, node.last_day = first.day, last.day
    if model.trucks[truck].daily_minutes < NEVER:
        node.early, node.return_by = max(node.early, first.day_start), last.day_end
    if model.depots[depot].bays < NEVER:
        node.early = node.late = starts


@inlined
def book_bay(depots: Records, bays_taken: Integers, node: Any, change: int) -> bool:
    """False if that takes more bays than there are."""
    is_free = True
    if node.customer == DEPOT and depots[node.place].bays < NEVER:
        taken = bays_taken[node.place]
        for minute in range(node.early, min(node.early + node.handling, len(taken))):
            taken[minute] += change
            is_free &= taken[minute] <= depots[node.place].bays
    return is_free


@inlined
def give_back(model: Model, state: State, node: Any, depot: int) -> None:
    customer = model.customers[node.customer]
    for n in range(customer.first_need, customer.end_need):
        state.stock_l[depot, model.needs[n].product] += state.litres[n, node.ordinal]


@inner
def take_out(model: Model, state: State, scratch: Scratch, truck: int) -> None:
    """Drop the removed customers' visits from a tour, and any trip that this leaves empty."""
    nodes, count, depot = state.nodes[truck], 1, 0
    for position in range(1, state.tours[truck].nodes):
        node = nodes[position]
        if node.customer == DEPOT:
            depot = node.place
            if count > 1 and nodes[count - 1].customer == DEPOT:
                count -= 1
                book_bay(model.depots, state.bays_taken, nodes[count], -1)
        elif scratch.is_removed[node.customer]:
            give_back(model, state, node, depot)
            continue
        if count != position:
            nodes[count] = node
        count += 1
    state.tours[truck].nodes = count


@inner
def copy_changes(
    model: Model, source: State, target: State, scratch: Scratch, is_all: bool
) -> None:
    """Copy the touched trucks and the removed customers, or all of them."""
    for truck in range(len(model.trucks)):
        if not is_all and not scratch.is_touched[truck]:
            continue
        for position in range(1, target.tours[truck].nodes - 1 if model.rules[0].has_bays else 0):
            book_bay(model.depots, target.bays_taken, target.nodes[truck, position], -1)
        target.tours[truck] = tour = source.tours[truck]
        for position in range(tour.nodes):
            target.nodes[truck, position] = source.nodes[truck, position]
            book_bay(model.depots, target.bays_taken, source.nodes[truck, position], 1)
        for trip in range(tour.trips):
            target.trips[truck, trip] = source.trips[truck, trip]
            _copy(source.slack_l[truck, trip], target.slack_l[truck, trip])
        _copy(source.driving[truck], target.driving[truck])
    for number in range(len(model.customers)):
        if is_all or scratch.is_removed[number]:
            target.served[number] = served = source.served[number]
            _copy(source.visit_truck[number, : served.visits], target.visit_truck[number])
            for n in range(model.customers[number].first_need, model.customers[number].end_need):
                _copy(source.litres[n, : served.visits], target.litres[n])
    for depot in range(len(model.depots)):
        _copy(source.stock_l[depot], target.stock_l[depot])


@inlined
def _copy(source: Integers, target: Integers) -> None:
    for index in range(len(source)):
        target[index] = source[index]
