"""Planning one customer's visits into the tours as they stand."""

from typing import Any

from haulplan.dispatch.compiled import inlined, inner
from haulplan.dispatch.problem import Integers
from haulplan.dispatch.tours.search.chance import uniform
from haulplan.dispatch.tours.search.choice import GIVEN, choose
from haulplan.dispatch.tours.search.curves import closing_points
from haulplan.dispatch.tours.search.editing import (
    book_bay,
    count_visit,
    give_back,
    set_loading,
    set_visit,
)
from haulplan.dispatch.tours.search.layouts import MOST_REFUSALS, Model, Scratch, State
from haulplan.dispatch.tours.search.options import gather
from haulplan.dispatch.tours.search.schedule import FEASIBLE, breaks_in, reschedule


@inlined
def replan(model: Model, state: State, scratch: Scratch, number: int) -> None:
    """Options are judged one by one, so a visit can be refused; the rest is then chosen again."""
    customer, served = model.customers[number], state.served[number]
    needs = model.needs[customer.first_need : customer.end_need]
    for n in range(len(needs)):
        scratch.delivered_l[n] = 0
        # Of orders that are due together the largest is loaded first, but attempts differ.
        delay = scratch.style[0].disorder * uniform(scratch.random)
        delay -= needs[n].final_l / customer.drop_l
        scratch.lots[n].delay = delay if needs[n].deadline else 0.0
    served.visits, served.points = 0, 0.0
    since, refusals, is_short, is_done = 0, 0, False, False
    while not is_done and refusals < MOST_REFUSALS:
        count = gather(model, state, scratch, customer, refusals, is_short)
        earliest = since + customer.spacing if served.visits else since
        visits, suffices = choose(model, state, scratch, customer, earliest, count)
        if not suffices and not is_short:
            is_short = True
            continue
        # When the options do not suffice, each visit made may open up new ones.
        is_done = suffices or visits == 0
        for visit in range(visits if suffices else min(visits, 1)):
            label, given_l = scratch.labels[scratch.path[visit]], scratch.path_l[visit, GIVEN]
            option = scratch.options[label.option]
            total_l = 0
            for litres in given_l[: len(needs)]:
                total_l += litres
            if total_l == 0:
                continue
            if not _insert(model, state, scratch, number, option, label.minute, given_l):
                scratch.refused[refusals, 0], scratch.refused[refusals, 1] = (
                    option.truck,
                    option.slot,
                )
                refusals, is_done = refusals + 1, False
                break
            count_visit(
                model, state, number, option.truck, since, label.minute, scratch.delivered_l
            )
            since = label.minute
            for later in scratch.options[label.option + 1 : count]:
                # The end of a trip stays with that trip, and its depot, when a new one follows it.
                first_moved = option.position + (later.trip > 0 and option.trip == 0)
                if later.truck == option.truck and later.position >= first_moved:
                    later.position += 1 if option.trip else 2
    horizon = model.rules[0].horizon
    served.points += closing_points(model.knots, needs, scratch.delivered_l, since, horizon)


@inner
def _insert(
    model: Model,
    state: State,
    scratch: Scratch,
    number: int,
    option: Any,
    minute: int,
    given_l: Integers,
) -> bool:
    customer, truck, added = model.customers[number], option.truck, 1 if option.trip else 2
    nodes, tour, rules = state.nodes[truck], state.tours[truck], model.rules[0]
    if tour.nodes + added > len(nodes) or state.served[number].visits == rules.most_visits:
        return False
    scratch.is_touched[truck] = True
    for position in range(tour.nodes - 1, option.position - 1, -1):
        nodes[position + added] = nodes[position]
    tour.nodes += added
    first, visit = nodes[option.position], nodes[option.position + added - 1]
    slot = model.slots[customer.first_slot + option.slot]
    is_kept = set_visit(
        model, state, visit, number, slot, option.depot, minute, scratch.delivered_l, given_l
    )
    if option.trip == 0:
        links, period = model.links[model.trucks[truck].kind], model.periods[option.period]
        out = links[period.shift, option.depot, customer.place].minutes
        back = links[slot.shift, customer.place, nodes[option.position + 2].place].minutes
        pause = breaks_in(out, rules) * rules.break_minutes
        starts = minute - option.wait - out - pause - model.depots[option.depot].handling
        returns = minute + customer.handling + back
        returns += breaks_in(out + back, rules) * rules.break_minutes - pause
        set_loading(model, first, truck, option.depot, period, starts, returns)
        is_kept &= book_bay(model.depots, state.bays_taken, first, 1)
    if is_kept and reschedule(model, state, scratch.items, truck) == FEASIBLE:
        return True
    give_back(model, state, visit, option.depot)
    book_bay(model.depots, state.bays_taken, first, -1)
    tour.nodes -= added
    for position in range(option.position, tour.nodes):
        nodes[position] = nodes[position + added]
    reschedule(model, state, scratch.items, truck)
    return False
