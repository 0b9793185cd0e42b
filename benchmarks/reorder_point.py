"""The usual dispatcher's rule: send a truck whenever a tank has under so many hours left."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from haulplan.dispatch.compiled import Records, records
from haulplan.dispatch.direct.trips import DirectTrips
from haulplan.dispatch.problem import Floats, Integers, Problem
from haulplan.dispatch.stock import Stock, simulate

_REVIEW_MINUTES = 30
_URGENT_HOURS = 18


@dataclass(frozen=True)
class Dispatched:
    driving_cost: float
    stock: Stock


def reorder_point(
    problem: Problem, trips: DirectTrips, hours: float, is_trimmed: bool, reach: float = np.inf
) -> Dispatched:
    """Each order takes the free truck with the least cost for a litre, loaded as full as fits.

    A station is sent one truck at a time, the most urgent first. A trimmed rule loads no more than
    a tank needs for its end cover, and so ends with the same stock as a plan. Until a tank is
    urgent, it waits for a truck that costs under `reach` times the least possible for a litre.
    """
    network, horizon = problem.network, problem.network.horizon.minutes
    by_type = network.compartments.group_by("truck_type").agg("capacity_l")
    sizes_l = network.fleets.join(by_type, on="truck_type").sort("fleet")["capacity_l"].to_list()
    ways = _ways_by_station(trips, sizes_l)
    fleet_of, product = network.trucks["fleet"].to_numpy(), problem.tank_column("product")
    free_at, minutes_left = np.zeros(len(fleet_of)), network.trucks["minutes"].to_numpy().copy()
    stock_l, sent_l = network.stock_l.copy(), np.zeros(len(product), np.int64)
    l_per_minute, station_of = problem.drawn_l[:, -1] / horizon, problem.tank_column("station")
    awaited_until = np.zeros(len(trips.stations))
    drops, driving_cost = [], 0.0

    for now in range(0, horizon, _REVIEW_MINUTES):
        hours_left = (sent_l - problem.least_l[:, now]) / l_per_minute / 60
        is_due = (hours_left < hours) & (sent_l < problem.final_l)
        for station in dict.fromkeys(station_of[is_due][hours_left[is_due].argsort()].tolist()):
            if awaited_until[station] > now:
                continue
            tanks, own = np.flatnonzero(station_of == station), ways[station]
            longest_free = np.full(len(sizes_l), -1)
            np.maximum.at(longest_free, fleet_of[free_at <= now], minutes_left[free_at <= now])
            is_open = (own["first"] <= now + own["lead"]) & (now + own["lead"] <= own["last"])
            has_truck = longest_free[own["fleet"]] >= own["lead"] + own["tail"]
            is_urgent = hours_left[tanks].min() < _URGENT_HOURS
            least_per_l = np.inf if is_urgent else reach * own["full_cost_per_l"][0]
            offer = None
            for way in own[is_open & has_truck]:
                if way["full_cost_per_l"] >= least_per_l:
                    break
                arrival = now + way["lead"]
                depot = trips.fleets["depot"][way["fleet"]]
                room_l = problem.most_l[tanks, arrival] - sent_l[tanks]
                room_l = np.minimum(room_l, stock_l[depot, product[tanks]])
                if is_trimmed:
                    room_l = np.minimum(room_l, (problem.final_l - sent_l)[tanks].clip(0))
                spare_l = sent_l[tanks] - problem.least_l[tanks, now]
                load_l = _load(sizes_l[way["fleet"]], room_l, spare_l, l_per_minute[tanks])
                is_of_use = load_l[hours_left[tanks].argmin()] > 0
                if is_of_use and (per_l := way["driving_cost"] / load_l.sum()) < least_per_l:
                    least_per_l, offer = per_l, (way, depot, load_l)
            if offer:
                way, depot, load_l = offer
                is_free = (fleet_of == way["fleet"]) & (free_at <= now)
                truck = np.where(is_free, minutes_left, -1).argmax()
                awaited_until[station] = arrival = now + way["lead"]
                free_at[truck] = arrival + way["tail"]
                minutes_left[truck] -= way["lead"] + way["tail"]
                stock_l[depot, product[tanks]] -= load_l
                sent_l[tanks] += load_l
                driving_cost += way["driving_cost"]
                drops += [(t, arrival, litres) for t, litres in zip(tanks, load_l, strict=True)]
    return Dispatched(driving_cost, simulate(problem, *np.array(drops).T))


def _ways_by_station(trips: DirectTrips, sizes_l: list[list[float]]) -> dict[int, Records]:
    """From the least cost for a litre of a full load."""
    full_l = np.array([sum(sizes) for sizes in sizes_l])[trips.slots["fleet"]]
    ways = (
        trips.slots.select("station", "fleet", "first", "last", "lead", "tail", "driving_cost")
        .with_columns(full_cost_per_l=pl.col("driving_cost") / full_l)
        .sort("full_cost_per_l", maintain_order=True)
    )
    return {station: records(rows) for (station,), rows in ways.group_by("station")}


def _load(
    sizes_l: list[float], room_l: Integers, spare_l: Integers, l_per_minute: Floats
) -> Integers:
    """Each compartment in turn goes to the tank that would otherwise run out first."""
    load_l = np.zeros_like(room_l)
    for size_l in sizes_l:
        tank = np.where(load_l < room_l, (spare_l + load_l) / l_per_minute, np.inf).argmin()
        load_l[tank] = min(load_l[tank] + size_l, room_l[tank])
    return load_l
