"""Fitting products into unequal compartments, and sharing a trip's free room among needs."""

from typing import Any

import numpy as np

from haulplan.dispatch.compiled import Records, inlined, inner, kernel
from haulplan.dispatch.problem import Integers
from haulplan.dispatch.tours.search.layouts import Model, Scratch, State

_MOST_STEPS = 2000


@kernel
def fit(items: Records, subset_l: Integers, subsets: Integers) -> int:
    """Give each item compartments of its own. Returns those left free, or -1 if none will do."""
    free, level = len(subsets) - 1, 0
    for item in items:
        item.tried = 0
    for _ in range(_MOST_STEPS):
        if level == len(items):
            return free
        item = items[level]
        room_l, item.mask = subset_l[item.product], 0
        while item.mask == 0 and item.tried < len(subsets):
            mask = subsets[item.tried]
            item.tried += 1
            # The lowest bit is the smallest compartment: a set that can spare it is wasteful.
            if mask & ~free == 0 and room_l[mask & (mask - 1)] < item.litres <= room_l[mask]:
                item.mask = mask
        if item.mask:
            free &= ~item.mask
            level += 1
        elif level == 0:
            break
        else:
            item.tried = 0
            level -= 1
            free |= items[level].mask
    return -1


@inner
def stow(model: Model, state: State, items: Records, truck: int, number: int) -> bool:
    """Work out the room left on a trip. False if its load does not fit."""
    facts, trip, count = model.trucks[truck], state.trips[truck, number], 0
    trip.kg_left = facts.payload_kg
    total_l, filled_l, heaviest, least_share = 0, 0.0, 1e-9, 1.0
    for position in range(trip.first + 1, trip.end):
        node = state.nodes[truck, position]
        customer = model.customers[node.customer]
        for n in range(customer.first_need, customer.end_need):
            litres, need = state.litres[n, node.ordinal], model.needs[n]
            if litres == 0:
                continue
            # A flow meter lets stops share a compartment.
            item = 0 if facts.has_flow_meter else count
            while item < count and items[item].product != need.product:
                item += 1
            if item == count:
                if count == facts.compartments:
                    return False
                items[item].product, items[item].litres = need.product, 0
                count += 1
            items[item].litres += litres
            trip.kg_left -= litres * need.density
            total_l += litres
            filled_l += litres / need.fill_share
            heaviest, least_share = max(heaviest, need.density), min(least_share, need.fill_share)

    subset_l = model.subset_l[facts.kind]
    trip.free = fit(items[:count], subset_l, model.subsets[facts.kind, : 1 << facts.compartments])
    slack_l = state.slack_l[truck, number]
    for product in range(len(slack_l)):
        slack_l[product] = 0
    for item in range(count if facts.has_flow_meter else 0):
        held = items[item]
        slack_l[held.product] = subset_l[held.product, held.mask] - held.litres
    trip.lack_l = max(facts.min_load_l - total_l, 0.0)
    if model.rules[0].full_loads:
        by_volume = facts.volume_l - filled_l - facts.compartments / least_share
        trip.lack_l = max(trip.lack_l, min(by_volume, trip.kg_left / heaviest - facts.compartments))
    return bool(trip.free >= 0 and trip.kg_left > -1e-3)


@inlined
def _one_compartment(room_l: Integers, free: int, litres: int, must_fill: bool) -> int:
    """The smallest that takes all the litres, or else the largest that they fill."""
    chosen, bit = 0, 1
    while bit <= free:
        if bit & free:
            if room_l[bit] > litres and must_fill:
                break
            chosen = bit
            if room_l[bit] >= litres:
                break
        bit <<= 1
    return chosen


@inlined
def _smallest_set(room_l: Integers, subsets: Integers, free: int, litres: int) -> int:
    if room_l[free] >= litres:
        for mask in subsets:
            if mask & ~free == 0 and room_l[mask] >= litres:
                return int(mask)
    return -1


@inlined
def _neediest(lots: Records, needs: Records) -> int:
    chosen, least = -1, np.inf
    for n in range(len(needs)):
        cover = lots[n].cover + lots[n].given_l * needs[n].minutes_per_l
        if lots[n].is_open and cover < least:
            chosen, least = n, cover
    return chosen


@inlined
def share_room(model: Model, state: State, scratch: Scratch, needs: Records, option: Any) -> int:
    """Give each lot what it wants, a compartment at a time to the one that runs out first."""
    facts, trip = model.trucks[option.truck], state.trips[option.truck, option.trip]
    return _share(
        needs,
        scratch.lots,
        scratch.cargo,
        trip,
        state.slack_l[option.truck, option.trip],
        state.stock_l[option.depot],
        model.subset_l[facts.kind],
        model.subsets[facts.kind],
        facts.has_flow_meter != 0,
        scratch.style[0].whole_compartments != 0,
    )


@inner
def _share(
    needs: Records,
    lots: Records,
    cargo: Records,
    trip: Any,
    slack_l: Integers,
    stock_l: Integers,
    subset_l: Integers,
    subsets: Integers,
    has_flow_meter: bool,
    must_fill: bool,
) -> int:
    free, kg_left, total_l = trip.free, trip.kg_left, 0
    for n in range(len(needs)):
        lot, product = lots[n], needs[n].product
        lot.given_l, lot.room_l, lot.is_open = 0, 0, lot.want_l > 0
        cargo[product].slack_l, cargo[product].stock_l = slack_l[product], stock_l[product]
    while True:
        n = _neediest(lots, needs)
        if n < 0:
            break
        lot, need = lots[n], needs[n]
        held, room_l = cargo[need.product], subset_l[need.product]
        most_l = int(min(held.stock_l, (kg_left + 1e-6) / need.density))
        litres, mask = min(lot.want_l - lot.given_l, most_l), 0
        if need.is_whole:
            mask = _smallest_set(room_l, subsets, free, litres - held.slack_l)
            mask = mask if litres == lot.want_l else -1
        elif held.slack_l == 0:
            mask = _one_compartment(room_l, free, litres, must_fill and litres < most_l)
        if mask < 0 or litres <= 0 or held.slack_l + room_l[mask] == 0:
            lot.is_open = False
            continue
        free &= ~mask
        granted_l = held.slack_l + room_l[mask]
        litres = min(litres, granted_l)
        held.slack_l = granted_l - litres if has_flow_meter else 0
        held.stock_l -= litres
        kg_left -= litres * need.density
        lot.given_l += litres
        lot.room_l += min(granted_l, most_l)
        lot.is_open = lot.given_l < lot.want_l
        total_l += litres
    for n in range(len(needs)):
        spare_l = int(min(lots[n].room_l - lots[n].given_l, kg_left / needs[n].density))
        lots[n].room_l = lots[n].given_l + max(spare_l, 0)
        kg_left -= spare_l * needs[n].density
    return total_l
