"""The layouts that the compiled search works on.

A visit is a row of integers: its slot, truck, arrival minute and pattern, then the litres for
each of the station's tanks. A plan is a list with one array of visits for each station.
"""

from typing import NamedTuple

from haulplan.dispatch.compiled import Records
from haulplan.dispatch.problem import Floats, Integers

SLOT, TRUCK, ARRIVAL, PATTERN, LOAD = range(5)
NONE = -1

Plan = list[Integers]


class Model(NamedTuple):
    """Each `first_x` and `end_x` in a record gives a range of rows in another array."""

    stations: Records
    services: Records
    """A service is one fleet's trips to one station."""
    slots: Records
    """A slot is a stretch of arrival minutes, `first` to `last`, with the same trip throughout:
    `lead` minutes from loading to arrival and `tail` from then until it is back."""
    fleets: Records
    tanks: Records
    room_l: Integers
    least_l: Integers
    most_l: Integers
    full_loads: bool


class Timetable(NamedTuple):
    """What the planned trips leave free."""

    bookings: Integers
    """By truck, in order of time: the first minute, the minute it is free again, the station."""
    booked: Integers
    minutes_left: Integers
    stock_left_l: Integers


class Style(NamedTuple):
    """How one attempt at a station differs from the next."""

    seed: int
    haste: float
    """0 delivers as late as possible; up to 1 also tries earlier, where trucks are scarce."""
    pace_minutes: float
    """Also try loads that last only about this long, to hold less stock."""
    reach: float
    """Skip fleets whose trips cost more than this many times the cheapest."""
    thrift: int
    """1 gives up the end cover and 2 the safety stock too, to leave more for others."""
    stock_price: Floats
    """By depot and product. Prices steer the attempt, and are no part of its cost."""
    minute_price: Floats
    """By fleet."""
