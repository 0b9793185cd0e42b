"""Routing with OR-Tools' guided local search."""

import time
from typing import Any

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from haulplan.dispatch.problem import Integers
from haulplan.dispatch.tours.routing.problem import Effort, Pool, Route, Routed, Routing

_SPARE_RELOADS = 1
"""For each vehicle, beyond those in use."""
_STEPS_PER_SOLUTION = 20
"""OR-Tools counts solutions, each of which takes about as long as this many steps of PyVRP."""


def route_with_ortools(routing: Routing, routes: list[Route], effort: Effort, pool: Pool) -> Routed:
    deadline = time.monotonic() + effort.seconds
    model = _Model(routing, routes)
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    parameters.solution_limit = max(effort.steps // _STEPS_PER_SOLUTION, 2)
    parameters.time_limit.FromMilliseconds(max(int(1000 * (deadline - time.monotonic())), 1))
    model.solver.AddAtSolutionCallback(lambda: pool.add_all(model.routes(lambda var: var.Value())))
    # A tiny problem soon has no new solutions to count, but each attempt still fails.
    model.solver.AddSearchMonitor(model.solver.solver().FailuresLimit(effort.steps))
    model.solver.CloseModelWithParameters(parameters)
    start = model.solver.ReadAssignmentFromRoutes(model.first_routes, True)
    best = start and model.solver.SolveFromAssignmentWithParameters(start, parameters)
    return Routed(model.routes(best.Value) if best else routes, time.monotonic() > deadline - 0.05)


class _Model:
    """A reloading is an optional node, so the nodes are the locations and then copies of depots."""

    def __init__(self, routing: Routing, routes: list[Route]) -> None:
        self._routing, vehicles = routing, routing.vehicles
        location, nodes = list(range(len(routing.handling))), []
        self._owners: dict[int, int] = {}
        for number, (vehicle, route) in enumerate(zip(vehicles, routes, strict=True)):
            used = [stop for stop in route if stop < routing.depots]
            spare = (*vehicle.reload_depots * _SPARE_RELOADS,)[: vehicle.reloads - len(used)]
            copies = iter(range(len(location), len(location) + len(used)))
            nodes.append([next(copies) if stop < routing.depots else stop for stop in route])
            self._owners |= dict.fromkeys(
                range(len(location), len(location) + len(used) + len(spare)), number
            )
            location += (*used, *spare)
        self._location = np.array(location)
        starts, ends = [v.start for v in vehicles], [v.end for v in vehicles]
        self._manager = pywrapcp.RoutingIndexManager(len(location), len(vehicles), starts, ends)
        self.solver = pywrapcp.RoutingModel(self._manager)
        self.first_routes = [[self._manager.NodeToIndex(node) for node in route] for route in nodes]
        self._add_costs()
        self._add_reloadings(set(starts + ends))
        self._add_capacities()
        self._add_ready_times(self._add_times())

    def routes(self, value_of: Any) -> list[Route]:
        found = []
        for vehicle in range(len(self._routing.vehicles)):
            stops: list[int] = []
            index = value_of(self.solver.NextVar(self.solver.Start(vehicle)))
            while not self.solver.IsEnd(index):
                stops.append(int(self._location[self._manager.IndexToNode(index)]))
                index = value_of(self.solver.NextVar(index))
            found.append(self._without_idle_reloads(stops))
        return found

    def _without_idle_reloads(self, stops: list[int]) -> Route:
        depots = self._routing.depots
        return tuple(
            stop
            for stop, following in zip(stops, [*stops[1:], 0], strict=False)
            if stop >= depots or following >= depots
        )

    def _transits(self, matrices: list[Integers]) -> list[int]:
        nodes = np.ix_(self._location, self._location)
        by_profile = [
            self.solver.RegisterTransitMatrix(matrix[nodes].tolist()) for matrix in matrices
        ]
        return [by_profile[vehicle.profile] for vehicle in self._routing.vehicles]

    def _visits(self) -> list[tuple[int, int]]:
        locations = range(self._routing.depots, len(self._routing.handling))
        return [(location, self._manager.NodeToIndex(location)) for location in locations]

    def _add_costs(self) -> None:
        for vehicle, transit in enumerate(self._transits(self._routing.costs)):
            self.solver.SetArcCostEvaluatorOfVehicle(transit, vehicle)

    def _add_reloadings(self, terminals: set[int]) -> None:
        for node in set(range(self._routing.depots)) - terminals:
            index = self._manager.NodeToIndex(node)
            self.solver.AddDisjunction([index], 0)
            self.solver.ActiveVar(index).SetValue(0)
        for node, vehicle in self._owners.items():
            index = self._manager.NodeToIndex(node)
            self.solver.AddDisjunction([index], 0)
            self.solver.VehicleVar(index).SetValues([-1, vehicle])

    def _add_capacities(self) -> None:
        """The load counts up along a trip. A reloading takes off the most, and slack adds back."""
        for number, loads in enumerate(self._routing.loads[self._location].T.copy()):
            capacities = [vehicle.capacity[number] for vehicle in self._routing.vehicles]
            loads[list(self._owners)] = -max(capacities)
            transit, slack = (
                self.solver.RegisterUnaryTransitVector(loads.tolist()),
                max(capacities) * bool(self._owners),
            )
            self.solver.AddDimensionWithVehicleCapacity(
                transit, slack, capacities, True, f"load {number}"
            )

    def _add_times(self) -> Any:
        routing = self._routing
        horizon = max(vehicle.late for vehicle in routing.vehicles)
        transits = self._transits(
            [minutes + routing.handling[:, None] for minutes in routing.minutes]
        )
        self.solver.AddDimensionWithVehicleTransits(transits, horizon, horizon, False, "time")
        times = self.solver.GetDimensionOrDie("time")
        for location, index in self._visits():
            times.CumulVar(index).SetRange(
                int(routing.early[location]), int(routing.late[location])
            )
        for number, vehicle in enumerate(routing.vehicles):
            times.CumulVar(self.solver.Start(number)).SetRange(vehicle.early, vehicle.start_by)
            times.CumulVar(self.solver.End(number)).SetMax(vehicle.late)
            if vehicle.longest < vehicle.late - vehicle.early:
                times.SetSpanUpperBoundForVehicle(vehicle.longest, number)
        return times

    def _add_ready_times(self, times: Any) -> None:
        """`unready` is the latest ready time less the minute of the trip's loading, or more."""
        if not (latest := int(self._routing.ready.max())):
            return
        resets = np.zeros((len(self._location),) * 2, np.int64)
        resets[:, list(self._owners)] = -latest
        self.solver.AddDimension(
            self.solver.RegisterTransitMatrix(resets.tolist()), latest, latest, False, "unready"
        )
        unready = self.solver.GetDimensionOrDie("unready")
        for location, index in self._visits():
            unready.CumulVar(index).SetMax(latest - int(self._routing.ready[location]))
        loadings = [*map(self.solver.Start, range(len(self._routing.vehicles)))]
        for index in (*loadings, *map(self._manager.NodeToIndex, self._owners)):
            self.solver.solver().Add(unready.CumulVar(index) + times.CumulVar(index) >= latest)
