"""A kernel that moves a station's litres and visits as late as they can go, to hold less stock."""

import numpy as np

from haulplan.dispatch.compiled import inner, kernel
from haulplan.dispatch.direct.arrays import (
    ARRIVAL,
    LOAD,
    NONE,
    PATTERN,
    SLOT,
    TRUCK,
    Model,
    Timetable,
)
from haulplan.dispatch.direct.timetable import book, due_minute, free_arrival
from haulplan.dispatch.problem import Integers


@kernel
def polish(model: Model, table: Timetable, station: int, visits: Integers) -> None:
    """The visits must be booked and leave no shortage, and they stay so."""
    first_tank, end_tank = (
        model.stations[station]["first_tank"],
        model.stations[station]["end_tank"],
    )
    for visit in range(len(visits) - 1, -1, -1):
        for tank in range(first_tank, first_tank if model.full_loads else end_tank):
            _take_from_earlier(model, table, visits, visit, first_tank, tank - first_tank)
    for visit in range(len(visits) - 1, -1, -1):
        slot = model.slots[visits[visit, SLOT]]
        last = slot["last"]
        if visit + 1 < len(visits):
            last = min(last, visits[visit + 1, ARRIVAL])
        for tank in range(first_tank, end_tank):
            before_l = _delivered_before(visits, visit, tank - first_tank)
            last = min(last, due_minute(model.least_l, tank, before_l))
        # A bare number would have numba compile `book` again for each value.
        book(model, table, visits[visit : visit + 1], np.int64(-1))
        truck, first = visits[visit, TRUCK], visits[visit, ARRIVAL]
        arrival = free_arrival(table, truck, slot["lead"], slot["tail"], first, last, True)
        if arrival != NONE:
            visits[visit, ARRIVAL] = arrival
        book(model, table, visits[visit : visit + 1], np.int64(1))


@inner
def _delivered_before(visits: Integers, visit: int, position: int) -> int:
    litres = 0
    for earlier in range(visit):
        litres += visits[earlier, LOAD + position]
    return litres


@inner
def _take_from_earlier(
    model: Model, table: Timetable, visits: Integers, visit: int, first_tank: int, position: int
) -> None:
    tank, column = first_tank + position, LOAD + position
    product, density = model.tanks[tank]["product"], model.tanks[tank]["density"]
    fleet = model.fleets[model.slots[visits[visit, SLOT]]["fleet"]]
    spare_kg = fleet["payload_kg"]
    for other in range(first_tank, model.stations[model.tanks[tank]["station"]]["end_tank"]):
        spare_kg -= visits[visit, LOAD + other - first_tank] * model.tanks[other]["density"]
    movable_l = model.room_l[visits[visit, PATTERN], position] - visits[visit, column]
    if movable_l * density > spare_kg:
        movable_l = int(max(spare_kg, 0.0) / density) if density > 0 else movable_l
    for earlier in range(visit - 1, -1, -1):
        needed_l = model.least_l[tank, visits[earlier + 1, ARRIVAL]]
        movable_l = min(movable_l, _delivered_before(visits, earlier + 1, position) - needed_l)
        moved_l = min(movable_l, visits[earlier, column])
        depot = model.fleets[model.slots[visits[earlier, SLOT]]["fleet"]]["depot"]
        if depot != fleet["depot"]:
            moved_l = min(moved_l, table.stock_left_l[fleet["depot"], product])
        if moved_l > 0:
            visits[earlier, column] -= moved_l
            visits[visit, column] += moved_l
            table.stock_left_l[depot, product] += moved_l
            table.stock_left_l[fleet["depot"], product] -= moved_l
            movable_l -= moved_l
