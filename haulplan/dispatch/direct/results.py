"""A plan of direct trips, as tables."""

from dataclasses import replace

import numpy as np
import polars as pl

from haulplan.dispatch.direct.arrays import ARRIVAL, LOAD, PATTERN, SLOT, TRUCK, Plan
from haulplan.dispatch.direct.trips import DirectTrips
from haulplan.dispatch.horizon import MINUTES_PER_DAY
from haulplan.dispatch.network import Network
from haulplan.dispatch.problem import Floats, Integers, Problem
from haulplan.dispatch.stock import Stock, simulate


def all_visits(trips: DirectTrips, plan: Plan) -> Integers:
    width = LOAD + trips.patterns.room_l.shape[1]
    return np.concatenate([np.zeros((0, width), np.int64), *plan])


def stock_under(problem: Problem, trips: DirectTrips, plan: Plan) -> Stock:
    return simulate(problem, *_drops(trips, plan))


def holding_cost(problem: Problem, trips: DirectTrips, plan: Plan) -> float:
    """That of `stock_under`, following minute by minute only the tanks that run dry."""
    tank, minute, litres = _drops(trips, plan)
    held = np.bincount(
        tank, litres * (problem.network.horizon.minutes - minute), len(problem.end_l)
    )
    litre_days = undelivered_litre_days(problem) + held / MINUTES_PER_DAY
    dry = _dry_tanks(problem, tank, minute, litres)
    litre_days[dry] = 0
    arrays = problem.drawn_l, problem.opening_l, problem.safety_l, problem.end_l
    part = Problem(
        replace(problem.network, tanks=problem.network.tanks[dry]), *(each[dry] for each in arrays)
    )
    to_dry = np.isin(tank, dry)
    stock = simulate(part, np.searchsorted(dry, tank[to_dry]), minute[to_dry], litres[to_dry])
    return float(problem.tank_column("holding_cost_per_l_day") @ litre_days) + stock.holding_cost


def undelivered_litre_days(problem: Problem) -> Floats:
    """By tank: the stock held with no delivery, if it could fall below 0."""
    drawn_l = problem.drawn_l.sum(axis=1) - problem.drawn_l[:, -1] / 2
    litre_minutes: Floats = problem.opening_l * problem.network.horizon.minutes - drawn_l
    return litre_minutes / MINUTES_PER_DAY


def _drops(trips: DirectTrips, plan: Plan) -> tuple[Integers, Integers, Integers]:
    """Tank, minute and litres, in that order."""
    visits = all_visits(trips, plan)
    visit, position = np.nonzero(visits[:, LOAD:])
    tank, minute = _first_tanks(trips, visits)[visit] + position, visits[visit, ARRIVAL]
    order = np.lexsort((minute, tank))
    return tank[order], minute[order], visits[visit, LOAD + position][order]


def _dry_tanks(problem: Problem, tank: Integers, minute: Integers, litres: Integers) -> Integers:
    """A tank is at its lowest just before a drop, or at the horizon."""
    so_far_l = litres.cumsum() - litres
    before_l = so_far_l - so_far_l[np.searchsorted(tank, tank)]
    is_dry = (
        problem.opening_l + np.bincount(tank, litres, len(problem.end_l)) < problem.drawn_l[:, -1]
    )
    is_dry[tank[problem.opening_l[tank] + before_l < problem.drawn_l[tank, minute]]] = True
    return np.flatnonzero(is_dry)


def plan_tables(network: Network, trips: DirectTrips, plan: Plan) -> dict[str, pl.DataFrame]:
    """`trips`, `trip_legs` and `drops`; the first also has `idle_saved`."""
    visits = all_visits(trips, plan)
    made = _made(network, trips, visits)
    at = network.horizon.instant
    return {
        "trips": made.join(network.trucks.select("truck", "truck_id"), on="truck")
        .with_columns(
            end_depot_id="depot_id",
            load_at=at(pl.col("load")),
            depart_at=at(pl.col("depart")),
            return_at=at(pl.col("back")),
            cost="driving_cost",
        )
        .sort("trip_id"),
        "trip_legs": _legs(network, made),
        "drops": _compartment_loads(trips, visits)
        .join(made, on="visit")
        .join(network.tanks.select("tank", "product_id"), on="tank")
        .join(_places(network), on=["truck_type", "place"])
        .with_columns(seq=1, arrive_at=at(pl.col("arrive")), leave_at=at(pl.col("leave")))
        .sort("trip_id", "compartment"),
    }


def _first_tanks(trips: DirectTrips, visits: Integers) -> Integers:
    stations = trips.slots["station"].to_numpy()[visits[:, SLOT]]
    return np.asarray(trips.stations["first_tank"][stations])


def _made(network: Network, trips: DirectTrips, visits: Integers) -> pl.DataFrame:
    arrive, length_km = pl.col("arrive"), network.legs["length_km"]
    number = pl.int_range(1, pl.len() + 1).cast(pl.String).str.zfill(len(str(len(visits))))
    slots = trips.slots[visits[:, SLOT]]
    return (
        slots.with_columns(
            visit=np.arange(len(visits)),
            truck=visits[:, TRUCK],
            arrive=visits[:, ARRIVAL],
            length_km=length_km[slots["out_leg"]] + length_km[slots["home_leg"]],
        )
        .join(network.stations, on="station")
        .join(network.fleets, on="fleet")
        .with_columns(load=arrive - pl.col("lead"), back=arrive + pl.col("tail"))
        .sort("load", "truck")
        .with_columns(
            trip_id="T" + number,
            depart=pl.col("load") + pl.col("loading_minutes"),
            leave=arrive + pl.col("unloading_minutes"),
        )
    )


def _legs(network: Network, made: pl.DataFrame) -> pl.DataFrame:
    at = network.horizon.instant
    ways = ("out_leg", "depart", "arrive"), ("home_leg", "leave", "back")
    driven = pl.concat(
        made.select(
            "trip_id", seq=seq, leg=leg, depart_at=at(pl.col(start)), arrive_at=at(pl.col(end))
        )
        for seq, (leg, start, end) in enumerate(ways, 1)
    )
    return driven.join(network.legs, on="leg").sort("trip_id", "seq")


def _places(network: Network) -> pl.DataFrame:
    return network.compartments.with_columns(place=pl.int_range(pl.len()).over("truck_type"))


def _compartment_loads(trips: DirectTrips, visits: Integers) -> pl.DataFrame:
    """Each product fills its compartments in turn, the largest first."""
    positions = trips.patterns.positions[visits[:, PATTERN]]
    room_l = trips.patterns.compartment_l[visits[:, PATTERN]]
    left_l, litres, each = visits[:, LOAD:].copy(), np.zeros_like(room_l), np.arange(len(visits))
    for place, position in enumerate(positions.T):
        litres[:, place] = np.minimum(room_l[:, place], left_l[each, position])
        left_l[each, position] -= litres[:, place]
    visit, places = np.nonzero(litres)
    tank = _first_tanks(trips, visits)[visit] + positions[visit, places]
    return pl.DataFrame(
        {"visit": visit, "place": places, "tank": tank, "volume_l": litres[visit, places]}
    )
