"""Which customers to take out, in which order to put them back, and in what manner."""

from haulplan.dispatch.compiled import inlined, inner
from haulplan.dispatch.tours.search.chance import below, uniform
from haulplan.dispatch.tours.search.layouts import DEPOT, Model, Scratch, State

_LONGEST_STRING = 10
_LONGEST_TRIP = 40


@inner
def mark_for_removal(model: Model, state: State, scratch: Scratch, most: int) -> None:
    """Neighbours, runs of stops on neighbouring trips, one whole trip, or any customers at all.

    Runs of stops follow Christiaens and Vanden Berghe, "Slack induction by string removals for
    vehicle routing problems".
    """
    random, customers = scratch.random, len(model.customers)
    centre = below(random, customers)
    if uniform(random) < 0.3:
        for step in range(customers):
            if state.served[(centre + step) % customers].points > 0:
                centre = (centre + step) % customers
                break
    scratch.is_removed[centre] = True
    left, manner = below(random, most), uniform(random)
    if manner < 0.05:
        _mark_string(state, scratch, centre, _LONGEST_TRIP)
        left //= 2
    for neighbour in model.neighbours[centre]:
        if left <= 0:
            break
        if manner < 0.6:
            if neighbour == centre or not scratch.is_removed[neighbour]:
                length = 1 + below(random, min(left + 1, _LONGEST_STRING))
                left -= _mark_string(state, scratch, neighbour, length)
        elif neighbour != centre and uniform(random) < 0.8:
            scratch.is_removed[neighbour if manner < 0.9 else below(random, customers)] = True
            left -= 1


@inner
def _mark_string(state: State, scratch: Scratch, customer: int, length: int) -> int:
    """Mark stops on either side of one of the customer's visits. Returns how many were new."""
    marked = 1 - scratch.is_removed[customer]
    scratch.is_removed[customer] = True
    if state.served[customer].visits == 0:
        return int(marked)
    ordinal = below(scratch.random, state.served[customer].visits)
    nodes, first = state.nodes[state.visit_truck[customer, ordinal]], 1
    while nodes[first].customer != customer or nodes[first].ordinal != ordinal:
        first += 1
    last, forward_share = first, uniform(scratch.random)
    for _ in range(length - 1):
        may_retreat, may_advance = (
            nodes[first - 1].customer != DEPOT,
            nodes[last + 1].customer != DEPOT,
        )
        if may_advance and (not may_retreat or uniform(scratch.random) < forward_share):
            last += 1
        elif may_retreat:
            first -= 1
    for node in nodes[first : last + 1]:
        marked += 1 - scratch.is_removed[node.customer]
        scratch.is_removed[node.customer] = True
    return int(marked)


@inner
def order_removed(model: Model, state: State, scratch: Scratch, is_repair: bool) -> int:
    """Fill `scratch.removed`, and return its length. A repair starts with the most urgent."""
    count, manner = 0, uniform(scratch.random)
    for number in range(len(model.customers)):
        if not scratch.is_removed[number]:
            continue
        customer, rank = model.customers[number], uniform(scratch.random)
        if is_repair or manner < 0.1:
            rank = customer.runs_out * (1 + 0.2 * rank)
        elif manner < 0.3:
            rank = -customer.drop_l * (1 + 0.2 * rank)
        elif manner < 0.5:
            rank = -customer.trip_cost
        elif manner < 0.6:
            rank = customer.trip_cost
        elif state.served[number].points > 0:
            rank -= 0.5
        place = count
        while place and scratch.ranks[place - 1] > rank:
            scratch.ranks[place], scratch.removed[place] = (
                scratch.ranks[place - 1],
                scratch.removed[place - 1],
            )
            place -= 1
        scratch.ranks[place], scratch.removed[place] = rank, number
        count += 1
    return count


@inlined
def draw_style(model: Model, scratch: Scratch, is_repair: bool) -> None:
    """A repair gets one attempt, so it takes no chances."""
    style, random, rules = scratch.style[0], scratch.random, model.rules[0]
    daring = 0.0 if is_repair else 1.0
    style.trim = daring * min(max(3 * uniform(random) - 0.6, 0.0), 1.0)
    style.is_frugal = is_repair or uniform(random) < 0.3
    style.haste = daring * max(4 * uniform(random) - 3, 0.0)
    style.noise = daring * max(2 * uniform(random) - 1, 0.0)
    style.disorder = daring * 10 ** (5 * uniform(random) - 1)
    style.blink = daring * 0.2 * max(4 * uniform(random) - 3, 0.0)
    style.opening_share = 1 - daring * max(4 * uniform(random) - 3, 0.0)
    style.litre_price = 0.1 + uniform(random)
    style.size_price = 2.5 if is_repair else 0.2 + 3 * uniform(random)
    style.lack_price = rules.point_cost * 10 ** (-3 * uniform(random))
    style.is_local = not is_repair and uniform(random) < 0.95
    style.spares_minimum = rules.has_minimum_loads and (is_repair or uniform(random) < 0.5)
    style.whole_compartments = rules.full_loads and (is_repair or uniform(random) < 0.6)
