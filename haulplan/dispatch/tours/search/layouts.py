"""The arrays that the compiled search works on.

A need is a tank or an order. A customer is the needs of one site that a stop can serve together.
A truck's tour is a row of nodes: where it starts, each trip's loading and visits, and where it
ends. Times are minutes from the start of the plan.
"""

from typing import Any, NamedTuple

import numpy as np

from haulplan.dispatch.compiled import Records, layout
from haulplan.dispatch.problem import Floats, Integers

DEPOT = -1
"""In place of a node's customer."""
NEVER = 10**8
"""Minutes: a limit that never binds, or a drive that cannot be made."""
SHORT_COST = 1e5
"""Of any shortage, where an ordinary trip costs 1."""
OPTIONS_PER_SLOT = 4
LABELS_PER_OPTION = 3
MOST_REFUSALS = 8
DEPOT_BITS = 63
"""A set of depots is a bit for each. Further depots share bits, which only costs time."""


def _layout(integers: str, floats: str = "") -> np.dtype[Any]:
    return layout([(n, "f8") for n in floats.split()] + [(n, "i8") for n in integers.split()])


LINK = layout([("cost", "f4"), ("minutes", "i4"), ("has_curfew", "i4")])
"""A drive with a curfew must end within the shift in which it starts."""

NODE = _layout(
    # What was decided. `early` and `late` bound a visit's arrival, or the start of loading.
    "place customer ordinal handling early late ready shift shift_end return_by first_day last_day "
    # The leg that leads here: `gap` is from the last node's start, with `pause` for breaks on the
    # road, after `driven` minutes. `rest` is a break at the depot, and `due` the latest arrival.
    "drive driven pause gap rest due "
    # The range that the rest of the tour leaves, the latest arrival, and the planned minute.
    "earliest latest limit at lead",
    "leg_cost holding",
)
TRIP = _layout("first end ready busy worked driving driving_left free", "kg_left lack_l")
"""`busy` minutes leave out waiting, `free` has a bit for each empty compartment, and `lack_l` is
what the load lacks of its minimum. Trip 0 is the empty drive to the first loading."""
TOUR = _layout("nodes trips worked depot_bits", "cost lack_l")
SERVED = _layout("visits", "points")

OPTION = _layout("truck trip position depot period slot first last wait", "cost score room_l")
"""A place for a visit, arriving from `first` to `last`. Trip 0 stands for a new trip, which loads
`wait` minutes sooner than it need if that gets it a bay."""
LABEL = _layout("parent option minute", "cost score progress_l")
LOT = _layout("before_l want_l given_l room_l is_open", "cover delay")
CARGO = _layout("slack_l stock_l")
ITEM = _layout("product litres mask tried")
STYLE = _layout(
    "is_frugal is_local whole_compartments spares_minimum",
    "trim haste noise disorder blink opening_share lack_price litre_price size_price",
)


class Model(NamedTuple):
    """Each `first_x` and `end_x` in a record gives a range of rows in another array."""

    rules: Records
    links: Records
    """By truck type, shift, and the places from and to. Depots are the first places."""
    customers: Records
    needs: Records
    knots: Records
    """Corners of two rising curves a need: the least and the most delivered by each minute."""
    slots: Records
    """A stretch of a customer's opening hours, within one shift."""
    neighbours: Integers
    trucks: Records
    is_barred: Integers
    """By truck and place."""
    subset_l: Integers
    """By truck type, product and set of compartments."""
    subsets: Integers
    """By truck type: the sets of compartments, from the smallest volume."""
    depots: Records
    depot_holding: Floats
    periods: Records
    clock: Records
    dispatched_driving: Integers
    """By truck and day."""


class State(NamedTuple):
    nodes: Records
    tours: Records
    trips: Records
    slack_l: Integers
    """By truck, trip and product: room left in the compartments that hold it."""
    driving: Integers
    served: Records
    litres: Integers
    """By need and the visit's ordinal."""
    visit_truck: Integers
    stock_l: Integers
    bays_taken: Integers


class Scratch(NamedTuple):
    """Kernels never allocate, so they borrow these."""

    random: Any
    style: Records
    options: Records
    """The last row is spare."""
    limits_l: Integers
    """By option, least or most, and need. The last row is spare."""
    labels: Records
    label_l: Integers
    path: Integers
    path_l: Integers
    """By visit: the litres before it, given, and that it has room for."""
    lots: Records
    cargo: Records
    items: Records
    refused: Integers
    delivered_l: Integers
    removed: Integers
    ranks: Floats
    is_removed: Integers
    is_touched: Integers


def empty_state(model: Model, stock_l: Integers, bays_taken: Integers) -> State:
    """With no nodes yet. Rows are generous, since pages that stay zero cost no memory."""
    trucks, customers = len(model.trucks), len(model.customers)
    visits = int(model.rules[0]["most_visits"])
    nodes = min(2 * customers * visits, 2 * customers + 4096) + 2
    return State(
        np.zeros((trucks, nodes), NODE),
        np.zeros(trucks, TOUR),
        np.zeros((trucks, nodes // 2 + 1), TRIP),
        np.zeros((trucks, nodes // 2 + 1, stock_l.shape[1]), np.int64),
        model.dispatched_driving.copy(),
        np.zeros(customers, SERVED),
        np.zeros((len(model.needs), visits), np.int64),
        np.zeros((customers, visits), np.int64),
        stock_l.copy(),
        bays_taken.copy(),
    )


def new_scratch(model: Model, seed: np.random.SeedSequence) -> Scratch:
    customers, width = model.customers, need_width(model.customers)
    options = OPTIONS_PER_SLOT * int(
        (customers["end_slot"] - customers["first_slot"]).max(initial=1)
    )
    labels, products = 1 + options * LABELS_PER_OPTION, model.subset_l.shape[1]
    return Scratch(
        seed.generate_state(1, np.uint64) | np.uint64(1),
        np.zeros(1, STYLE),
        np.zeros(options + 1, OPTION),
        np.zeros((options + 1, 2, width), np.int64),
        np.zeros(labels, LABEL),
        np.zeros((labels, width), np.int64),
        np.zeros(options, np.int64),
        np.zeros((options, 3, width), np.int64),
        np.zeros(width, LOT),
        np.zeros(products, CARGO),
        np.zeros(int(model.trucks["compartments"].max()) + 1, ITEM),
        np.zeros((MOST_REFUSALS, 2), np.int64),
        np.zeros(width, np.int64),
        np.zeros(len(customers), np.int64),
        np.zeros(len(customers)),
        np.zeros(len(customers), np.int64),
        np.zeros(len(model.trucks), np.int64),
    )


def need_width(customers: Records) -> int:
    return int((customers["end_need"] - customers["first_need"]).max(initial=1))
