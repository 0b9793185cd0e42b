"""Handing part of a plan to a routing engine, and putting its routes back in."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from haulplan.dispatch.problem import Floats, Integers
from haulplan.dispatch.tours.annealer import Tour
from haulplan.dispatch.tours.plan import IS_VISIT, Plan
from haulplan.dispatch.tours.routing.problem import Route, Routing, Vehicle
from haulplan.dispatch.tours.routing.vehicles import (
    is_plain,
    loads_and_capacities,
    nearest_parts,
    trips_as_vehicles,
    trucks_as_vehicles,
)
from haulplan.dispatch.tours.search.layouts import DEPOT, NEVER, Model

_MOST_VISITS = {True: 1200, False: 300}
"""With whole trucks, and with single trips."""
_FEWEST_VISITS = 5
_COST_PER_TRIP = 50_000
_BARRED_COST, _BARRED_MINUTES = 10**9, 10**6


@dataclass(frozen=True)
class Handover:
    routing: Routing
    routes: list[Route]
    plan: Plan
    parts: pl.DataFrame
    """By vehicle: its `part`, a trip or a truck."""
    nodes: pl.DataFrame
    locations: pl.DataFrame

    def routes_of(self, tours: list[Tour]) -> Iterator[tuple[Vehicle, Route]]:
        """Those of other plans' tours that are routes here too. The vehicles are whole trucks."""
        visits = self.locations.with_row_index("location").filter(
            IS_VISIT, pl.col("customer").is_unique()
        )
        location = dict(visits.select("customer", "location").rows())
        location |= {-1 - depot: depot for depot in range(self.routing.depots)}
        vehicles = dict(zip(self.parts["truck"], self.routing.vehicles, strict=True))
        for truck, stops in tours:
            route = tuple(location.get(stop, -1) for stop in stops)
            if truck in vehicles and route[:1] == (vehicles[truck].start,) and -1 not in route:
                yield vehicles[truck], route[1:]

    def stops(self, routes: list[Route]) -> tuple[pl.DataFrame, Integers]:
        """The whole plan with these routes in place of the old, for the search to take over."""
        routing = self.routing
        rows: list[tuple[int, ...]] = []
        parts = self.parts.select("truck", "part").rows()
        for (truck, part), vehicle, route in zip(parts, routing.vehicles, routes, strict=True):
            rows += ((truck, part, *stop) for stop in _timed(routing, vehicle, route))
        schema = dict.fromkeys(
            ("truck", "part", "location", "depot_location", "at", "return_at"), pl.Int64
        )
        timed = pl.DataFrame(rows, schema, orient="row")
        rerouted = timed.hstack(
            self.locations.select("customer", "row")[timed["location"]]
        ).with_columns(depot=self.locations["place"][timed["depot_location"]])
        kept = self.plan.stops().with_columns(part=pl.lit(self.nodes["part"]).gather("row"))
        kept = kept.join(self.parts, on="part", how="anti", maintain_order="left")
        columns = (
            "truck",
            "part",
            "customer",
            "depot",
            "at",
            "return_at",
            pl.col("row").cast(pl.Int64),
        )
        stops = pl.concat([kept.select(columns), rerouted.select(columns)]).sort(
            "truck", "part", maintain_order=True
        )
        return stops, self.plan.litres[stops["row"].to_numpy()]


def _timed(routing: Routing, vehicle: Vehicle, route: Route) -> list[list[int]]:
    """Each stop's location, its trip's depot, its earliest minute, and when the trip is back."""
    path, minute = [vehicle.start, *route, vehicle.end], vehicle.early
    rows: list[list[int]] = []
    depots = [position for position, stop in enumerate(path) if stop < routing.depots]
    for first, end in itertools.pairwise(depots):
        minute, trip = max(minute, routing.ready[path[first:end]].max()), []
        for stop, following in zip(path[first:end], path[first + 1 : end + 1], strict=True):
            minute = max(minute, routing.early[stop])
            trip.append([stop, path[first], int(minute)])
            minute += routing.handling[stop] + routing.minutes[vehicle.profile][stop, following]
        rows += ([*stop, int(minute)] for stop in trip)
    return rows


def hand_over(
    model: Model, plan: Plan, stock_l: Floats, random: np.random.Generator
) -> Handover | None:
    """The parts of the plan that lie nearest to a visit drawn at random; None if it is tiny."""
    whole_trucks = is_plain(model)
    nodes = plan.nodes.with_row_index("row").with_columns(part="truck" if whole_trucks else "trip")
    if nodes.filter(IS_VISIT).height < _FEWEST_VISITS:
        return None
    parts = trucks_as_vehicles(model, nodes) if whole_trucks else trips_as_vehicles(model, nodes)
    parts = nearest_parts(model, nodes, parts, _MOST_VISITS[whole_trucks], random)
    inside = nodes.join(parts, on="part", how="semi", maintain_order="left")
    depots = _depot_locations(model)
    locations = pl.concat(
        [depots, inside.filter(IS_VISIT).select(depots.columns)], how="vertical_relaxed"
    )
    loads, capacities = loads_and_capacities(model, plan, locations, parts, whole_trucks)
    profile, costs, minutes = _profiles(model, parts["truck"].to_numpy(), locations)
    vehicles = list(_vehicles(model, parts.with_columns(profile=profile), capacities, stock_l))
    times = {name: locations[name].to_numpy() for name in ("handling", "early", "late", "ready")}
    routing = Routing(depots.height, costs, minutes, loads=loads, vehicles=vehicles, **times)

    visit_location = IS_VISIT.cum_sum().cast(pl.Int64) + depots.height - 1
    paths = inside.select(
        "part", location=pl.when(IS_VISIT).then(visit_location).otherwise("place")
    )
    between_ends = slice(2, -1) if whole_trucks else slice(1, None)
    by_part = paths.group_by("part", maintain_order=True).agg("location")
    routes = [tuple(path[between_ends]) for path in by_part["location"].to_list()]
    return Handover(routing, routes, plan, parts, nodes, locations)


def _depot_locations(model: Model) -> pl.DataFrame:
    """One for each depot and shift, since the drive from it depends on both."""
    depots = pl.DataFrame(
        {"place": np.arange(len(model.depots)), "handling": model.depots["handling"]}
    )
    shifts = pl.DataFrame({"shift": np.arange(model.links.shape[1])})
    return depots.join(shifts, how="cross", maintain_order="left_right").with_columns(
        customer=DEPOT, row=0, early=0, late=NEVER, ready=0
    )


def _profiles(
    model: Model, trucks: Integers, locations: pl.DataFrame
) -> tuple[Integers, list[Integers], list[Integers]]:
    """Each truck's profile, and each profile's costs and minutes. Like trucks share one."""
    place, shift = locations["place"].to_numpy(), locations["shift"].to_numpy()
    is_barred = model.is_barred[trucks][:, place] * (place >= len(model.depots))
    traits = np.column_stack([model.trucks["kind"][trucks], is_barred])
    profiles, profile = np.unique(traits, axis=0, return_inverse=True)
    costs, minutes = [], []
    for trait in profiles:
        links = model.links[trait[0]][shift[:, None], place[:, None], place]
        is_closed = (links["minutes"] >= NEVER) | (trait[1:] > 0)
        np.fill_diagonal(is_closed, False)
        scaled = (links["cost"] * _COST_PER_TRIP).round()
        costs.append(np.where(is_closed, _BARRED_COST, scaled).astype(np.int64))
        minutes.append(np.where(is_closed, _BARRED_MINUTES, links["minutes"]).astype(np.int64))
    return profile, costs, minutes


def _vehicles(
    model: Model, parts: pl.DataFrame, capacities: Integers, stock_l: Floats
) -> Iterator[Vehicle]:
    shifts, has_stock = model.links.shape[1], stock_l.sum(axis=1) > 0
    for part, capacity in zip(parts.iter_rows(named=True), capacities.tolist(), strict=True):
        may_load = has_stock & (model.is_barred[part["truck"], : len(stock_l)] == 0)
        reload_depots = tuple(np.flatnonzero(may_load).tolist()) if part["reloads"] > 0 else ()
        yield Vehicle(
            start=part["start"] * shifts + part["shift"],
            end=part["end"] * shifts,
            capacity=tuple(capacity),
            reloads=min(part["reloads"], _MOST_VISITS[True]) if reload_depots else 0,
            reload_depots=reload_depots,
            **{name: part[name] for name in ("profile", "early", "start_by", "late", "longest")},
        )
