"""Kernels that book trips on trucks, find room for more, and cost a station's visits."""

import numpy as np

from haulplan.dispatch.compiled import inner, kernel
from haulplan.dispatch.direct.arrays import ARRIVAL, LOAD, NONE, SLOT, TRUCK, Model, Timetable
from haulplan.dispatch.problem import Integers

FROM, UNTIL, STATION = range(3)

# Shortage points for one litre: a lost sale is worst, and missing end cover the least bad.
_UNSOLD, _FROM_SAFETY_STOCK, _MISSING_AT_END = 12, 4, 1


@kernel
def book(model: Model, table: Timetable, visits: Integers, sign: int | np.int64) -> None:
    """Enter visits in the timetable with a `sign` of 1, or strike them out with -1."""
    for visit in range(len(visits)):
        slot, truck = model.slots[visits[visit, SLOT]], visits[visit, TRUCK]
        start = visits[visit, ARRIVAL] - slot["lead"]
        minutes = slot["lead"] + slot["tail"]
        if sign > 0:
            _insert(table, truck, start, start + minutes, slot["station"])
        else:
            _remove(table, truck, start)
        table.minutes_left[truck] -= sign * minutes
        station, depot = model.stations[slot["station"]], model.fleets[slot["fleet"]]["depot"]
        for position in range(station["end_tank"] - station["first_tank"]):
            product = model.tanks[station["first_tank"] + position]["product"]
            table.stock_left_l[depot, product] -= sign * visits[visit, LOAD + position]


@inner
def _insert(table: Timetable, truck: int, start: int, until: int, station: int) -> None:
    rows, row = table.bookings[truck], table.booked[truck]
    while row > 0 and rows[row - 1, FROM] > start:
        for column in range(3):
            rows[row, column] = rows[row - 1, column]
        row -= 1
    rows[row, FROM], rows[row, UNTIL], rows[row, STATION] = start, until, station
    table.booked[truck] += 1


@inner
def _remove(table: Timetable, truck: int, start: int) -> None:
    rows = table.bookings[truck]
    table.booked[truck] -= 1
    for row in range(table.booked[truck]):
        if rows[row, FROM] >= start:
            for column in range(3):
                rows[row, column] = rows[row + 1, column]


@inner
def free_arrival(
    table: Timetable, truck: int, lead: int, tail: int, first: int, last: int, latest: bool
) -> int:
    """The latest or earliest minute from `first` to `last` at which the truck could arrive."""
    count = table.booked[truck]
    arrival = last if latest else first
    for step in range(count):
        row = count - 1 - step if latest else step
        start, until = table.bookings[truck, row, FROM], table.bookings[truck, row, UNTIL]
        if start < arrival + tail and until > arrival - lead:
            arrival = start - tail if latest else until + lead
        elif (until <= arrival - lead) == latest:
            break
    return arrival if first <= arrival <= last else NONE


@kernel
def due_minute(least_l: Integers, tank: int, supplied_l: int) -> int:
    """The last minute at which the tank is still at its safety stock or above."""
    low, high = 0, least_l.shape[1] - 1
    while low < high:
        middle = (low + high + 1) // 2
        if least_l[tank, middle] <= supplied_l:
            low = middle
        else:
            high = middle - 1
    return low


@inner
def run_down(least_from_l: int, least_to_l: int, safety_l: int, supplied_l: int) -> tuple[int, int]:
    """Shortage points between two visits, and the litres supplied by then.

    Sales lost by a dry tank count as supplied, since they need not be made up.
    """
    unsold_l = max(least_to_l - safety_l - supplied_l, 0)
    from_safety_l = max(least_to_l - max(supplied_l, least_from_l), 0)
    return _UNSOLD * unsold_l + _FROM_SAFETY_STOCK * from_safety_l, supplied_l + unsold_l


@inner
def run_out(least_l: Integers, tank: int, since: int, safety_l: int, final_l: int, got: int) -> int:
    """Shortage points from the last visit to the horizon."""
    points, supplied_l = run_down(least_l[tank, since], least_l[tank, -1], safety_l, got)
    return points + _MISSING_AT_END * max(final_l - supplied_l, 0)


@kernel
def appraise(model: Model, station: int, visits: Integers) -> tuple[int, float]:
    """Shortage points and cost. Holding counts from each delivery to the horizon."""
    points, cost, least_l = 0, 0.0, model.least_l
    for visit in range(len(visits)):
        cost += model.slots[visits[visit, SLOT]]["cost"]
    first_tank = model.stations[station]["first_tank"]
    for tank in range(first_tank, model.stations[station]["end_tank"]):
        facts = model.tanks[tank]
        since, supplied_l = 0, 0
        for visit in range(len(visits)):
            arrival, load_l = visits[visit, ARRIVAL], visits[visit, LOAD + tank - first_tank]
            more, supplied_l = run_down(
                least_l[tank, since], least_l[tank, arrival], facts["safety_l"], supplied_l
            )
            points, since, supplied_l = points + more, arrival, supplied_l + load_l
            cost += facts["holding"] * load_l * (least_l.shape[1] - 1 - arrival)
        points += run_out(least_l, tank, since, facts["safety_l"], facts["final_l"], supplied_l)
    return points, cost
