"""What a need must and may have been given by each minute, and what falling behind costs."""

import math
from typing import Any

from haulplan.dispatch.compiled import Records, inlined, inner
from haulplan.dispatch.problem import ROUNDING_L, Integers

_SAFETY_POINTS, UNSOLD_POINTS = 4, 16


@inner
def _litres_at(knots: Records, first: int, end: int, minute: int) -> float:
    low, high = first, end
    while high - low > 1:
        middle = (low + high) >> 1
        if knots[middle].minute <= minute:
            low = middle
        else:
            high = middle
    return float(knots[low].litres + knots[low].slope * (minute - knots[low].minute))


@inner
def _last_minute_within(knots: Records, first: int, end: int, litres: float) -> int:
    if knots[first].litres > litres:
        return -1
    low, high = first, end
    while high - low > 1:
        middle = (low + high) >> 1
        if knots[middle].litres <= litres:
            low = middle
        else:
            high = middle
    if high == end:
        return int(knots[low].minute)
    return int(knots[low].minute + (litres - knots[low].litres) / knots[low].slope)


@inlined
def least_l(knots: Records, need: Any, minute: int) -> int:
    return math.ceil(_litres_at(knots, need.first_least, need.first_most, minute) - ROUNDING_L)


@inlined
def most_l(knots: Records, need: Any, minute: int) -> int:
    return math.floor(_litres_at(knots, need.first_most, need.end_most, minute) + ROUNDING_L)


@inlined
def lasts_until(knots: Records, need: Any, litres: int) -> int:
    return _last_minute_within(knots, need.first_least, need.first_most, litres + 2 * ROUNDING_L)


@inlined
def fits_from(knots: Records, need: Any, litres: int) -> int:
    return _last_minute_within(knots, need.first_most, need.end_most, litres - 2 * ROUNDING_L) + 1


@inner
def limits_at(knots: Records, needs: Records, minute: int, limits_l: Integers) -> None:
    for n in range(len(needs)):
        limits_l[0, n] = least_l(knots, needs[n], minute)
        limits_l[1, n] = most_l(knots, needs[n], minute)


@inlined
def with_unsold(need: Any, litres: int, required_l: int) -> int:
    """Sales lost to a dry tank leave it as full as if they had been delivered."""
    return int(max(litres, required_l - need.safety_l))


@inlined
def lag_points(knots: Records, need: Any, litres: int, since: int, required_l: int) -> float:
    """For what falls due after `since` and is not there."""
    if required_l <= litres:
        return 0.0
    newly_l = max(required_l - max(litres, least_l(knots, need, since)), 0)
    unsold_l = with_unsold(need, litres, required_l) - litres
    return float(
        need.urgency * (_SAFETY_POINTS * newly_l + (UNSOLD_POINTS - _SAFETY_POINTS) * unsold_l)
    )


@inner
def closing_points(
    knots: Records, needs: Records, delivered_l: Integers, since: int, horizon: int
) -> float:
    """If nothing more comes after `since`."""
    points = 0.0
    for n in range(len(needs)):
        need, litres = needs[n], delivered_l[n]
        if litres < need.final_l:
            required_l = least_l(knots, need, horizon)
            points += lag_points(knots, need, litres, since, required_l)
            points += need.urgency * max(need.final_l - with_unsold(need, litres, required_l), 0)
    return points
