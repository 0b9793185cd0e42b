"""The routing problem that both engines solve, and the pool of routes that they come across."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from haulplan.dispatch.problem import Integers

Route = tuple[int, ...]
"""The locations between a vehicle's start and its end. A depot among them is a reloading."""


class Vehicle(NamedTuple):
    profile: int
    start: int
    end: int
    early: int
    start_by: int
    late: int
    longest: int
    capacity: tuple[int, ...]
    reloads: int
    reload_depots: tuple[int, ...]


@dataclass(frozen=True)
class Routing:
    """Locations are the depots and then the visits. All figures are whole numbers."""

    depots: int
    costs: list[Integers]
    """By profile, and the locations from and to."""
    minutes: list[Integers]
    handling: Integers
    early: Integers
    late: Integers
    ready: Integers
    loads: Integers
    """By location, and by each thing that a vehicle has a capacity for."""
    vehicles: list[Vehicle]

    def cost_of(self, vehicle: Vehicle, route: Route) -> int:
        path = [vehicle.start, *route, vehicle.end]
        return int(self.costs[vehicle.profile][path[:-1], path[1:]].sum()) if route else 0

    def total(self, routes: list[Route]) -> int:
        return sum(map(self.cost_of, self.vehicles, routes))


@dataclass
class Pool:
    """The cheapest known route for each vehicle and set of visits."""

    routing: Routing
    routes: dict[tuple[Vehicle, frozenset[int]], tuple[int, Route]] = field(default_factory=dict)

    def add(self, vehicle: Vehicle, route: Route, cost: int) -> None:
        key = vehicle, frozenset(stop for stop in route if stop >= self.routing.depots)
        if route and (key not in self.routes or cost < self.routes[key][0]):
            self.routes[key] = cost, route

    def add_all(self, routes: list[Route]) -> None:
        for vehicle, route in zip(self.routing.vehicles, routes, strict=True):
            self.add(vehicle, route, self.routing.cost_of(vehicle, route))


class Effort(NamedTuple):
    steps: int
    seconds: float
    seed: int


class Routed(NamedTuple):
    routes: list[Route]
    """By vehicle; those given, if none better were found."""
    is_cut_short: bool


Engine = Callable[[Routing, list[Route], Effort, Pool], Routed]


def by_vehicle(routing: Routing, chosen: list[tuple[Vehicle, Route]]) -> list[Route]:
    """Hand the routes to vehicles in turn, among those that are alike."""
    waiting: dict[Vehicle, list[Route]] = {vehicle: [] for vehicle in routing.vehicles}
    for vehicle, route in chosen:
        waiting[vehicle].append(route)
    return [waiting[vehicle].pop() if waiting[vehicle] else () for vehicle in routing.vehicles]
