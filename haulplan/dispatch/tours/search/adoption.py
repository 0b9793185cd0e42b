"""Taking over a plan made elsewhere, as far as it keeps the rules."""

from typing import Any

from haulplan.dispatch.compiled import Records, inlined, kernel
from haulplan.dispatch.problem import Integers
from haulplan.dispatch.tours.search.curves import closing_points, least_l, most_l, with_unsold
from haulplan.dispatch.tours.search.editing import (
    book_bay,
    count_visit,
    set_loading,
    set_visit,
    take_out,
)
from haulplan.dispatch.tours.search.layouts import DEPOT, Model, Scratch, State
from haulplan.dispatch.tours.search.schedule import FEASIBLE, reschedule


@kernel
def adopt(model: Model, state: State, scratch: Scratch, stops: Records, litres: Integers) -> int:
    """Fill in the nodes that `stops` point to: loadings first, then by customer and minute.

    Customers that cannot stay are taken out and marked as removed. Returns a truck that is
    infeasible even with no trips, or FEASIBLE.
    """
    horizon, row = model.rules[0].horizon, 0
    while row < len(stops) and stops[row].customer == DEPOT:
        stop = stops[row]
        node = state.nodes[stop.truck, stop.position]
        leaves = min(stop.at + model.depots[stop.depot].handling, horizon)
        period = model.periods[model.clock[leaves].period]
        set_loading(model, node, stop.truck, stop.depot, period, stop.at, stop.return_at)
        if not book_bay(model.depots, state.bays_taken, node, 1):
            node.late = -1
        row += 1
    for number in range(len(model.customers)):
        customer, served, since = model.customers[number], state.served[number], 0
        needs = model.needs[customer.first_need : customer.end_need]
        scratch.delivered_l.fill(0)
        while row < len(stops) and stops[row].customer == number:
            stop, node = stops[row], state.nodes[stops[row].truck, stops[row].position]
            found, is_sound = _check(model, scratch, customer, stop, litres[row])
            slot = model.slots[found]
            is_sound &= set_visit(
                model,
                state,
                node,
                number,
                slot,
                stop.depot,
                stop.at,
                scratch.delivered_l,
                litres[row],
            )
            scratch.is_removed[number] |= not is_sound
            count_visit(model, state, number, stop.truck, since, stop.at, scratch.delivered_l)
            since, row = stop.at, row + 1
        served.points += closing_points(model.knots, needs, scratch.delivered_l, since, horizon)

    # Taking a customer out of one tour can break another, so go round until none changes.
    truck, unchanged = 0, 0
    while unchanged < len(model.trucks):
        take_out(model, state, scratch, truck)
        position = reschedule(model, state, scratch.items, truck)
        if position == FEASIBLE:
            truck, unchanged = (truck + 1) % len(model.trucks), unchanged + 1
            continue
        nodes = state.nodes[truck, : state.tours[truck].nodes]
        if len(nodes) == 2:
            return int(truck)
        while nodes[position].customer == DEPOT:
            position += -1 if position == len(nodes) - 1 else 1
        scratch.is_removed[nodes[position].customer], unchanged = True, 0
    return FEASIBLE


@inlined
def _check(
    model: Model, scratch: Scratch, customer: Any, stop: Any, litres: Integers
) -> tuple[int, bool]:
    """Cut the litres to what fits. Returns the visit's slot, and whether it can be made at all."""
    slot, is_sound = 0, False
    for candidate in range(customer.first_slot, customer.end_slot):
        if model.slots[candidate].first <= stop.at <= model.slots[candidate].last:
            slot, is_sound = candidate, True
    total_l = 0
    for n in range(customer.end_need - customer.first_need):
        need = model.needs[customer.first_need + n]
        before_l = with_unsold(need, scratch.delivered_l[n], least_l(model.knots, need, stop.at))
        litres[n] = max(min(litres[n], most_l(model.knots, need, stop.at) - before_l), 0)
        is_sound &= not need.is_whole or litres[n] == 0 or litres[n] == need.final_l
        total_l += litres[n]
    is_barred = (
        model.is_barred[stop.truck, customer.place] | model.is_barred[stop.truck, stop.depot]
    )
    return slot, is_sound and total_l > 0 and not is_barred
