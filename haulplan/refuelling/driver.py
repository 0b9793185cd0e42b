"""The driver who ignores prices and fills up when low: what plans are compared with."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from haulplan.refuelling.problem import TOLERANCE_L, Legs, Loop, Plan, Tank


def fill_up_when_low(loop: Loop, is_driven: NDArray[np.bool_], low_fuel_share: float) -> Plan:
    """Drive roads that have a plan. The driver also stops when driving on would strand them."""
    bought_l = np.zeros(len(loop.legs))
    low_l = low_fuel_share * loop.tank.capacity_l
    bought_l[is_driven] = _purchases(loop.legs[is_driven], loop.tank, low_l)
    return Plan(is_driven, bought_l)


@njit(cache=True, nogil=True)
def _purchases(legs: Legs, tank: Tank, low_l: float) -> NDArray[np.float64]:
    to_drive_on_l = _fuel_to_drive_on(legs, tank)
    bought_l = np.empty(len(legs))
    fuel_l = tank.start_l
    for index in range(len(legs)):
        leg = legs[index]
        fuel_l -= leg.burn_l
        arrival_l = fuel_l - leg.half_detour_l
        room_l = tank.capacity_l - arrival_l
        can_stop = leg.has_pump and arrival_l >= tank.reserve_l - TOLERANCE_L
        is_low = fuel_l < low_l - TOLERANCE_L
        is_worthwhile = (
            room_l > 2 * leg.half_detour_l + TOLERANCE_L
            and room_l >= leg.min_purchase_l - TOLERANCE_L
        )
        must_stop = fuel_l < to_drive_on_l[index] - TOLERANCE_L
        bought_l[index] = 0.0
        if can_stop and (must_stop or (is_low and is_worthwhile)):
            bought_l[index] = room_l
            fuel_l = tank.capacity_l - leg.half_detour_l
    return bought_l


@njit(cache=True, nogil=True)
def _fuel_to_drive_on(legs: Legs, tank: Tank) -> NDArray[np.float64]:
    """At each leg's end, the least fuel that finishes the loop without stopping there."""
    to_drive_on_l = np.empty(len(legs))
    needed_l = tank.end_reserve_l
    for index in range(len(legs) - 1, -1, -1):
        leg = legs[index]
        to_drive_on_l[index] = needed_l
        if leg.has_pump and tank.capacity_l - leg.half_detour_l >= needed_l - TOLERANCE_L:
            needed_l = min(needed_l, tank.reserve_l + leg.half_detour_l)
        needed_l += leg.burn_l
    return to_drive_on_l
