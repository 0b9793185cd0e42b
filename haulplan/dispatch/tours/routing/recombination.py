"""The cheapest plan that can be put together from a pool's routes, by set partitioning."""

import time
from collections import Counter

import numpy as np
from ortools.math_opt.python import mathopt
from scipy.optimize import linprog
from scipy.sparse import csc_array

from haulplan.dispatch.tours.routing.problem import Effort, Pool, Route, Routed, Routing, by_vehicle
from haulplan.solver import minimise

_MOST_POOLED = 20_000
_MOST_COLUMNS = 2500
_MOST_NODES = 500


def recombine(routing: Routing, routes: list[Route], effort: Effort, pool: Pool) -> Routed:
    """The linear program sifts the pool, and the integer one chooses among what is left."""
    deadline, kinds = time.monotonic() + effort.seconds, Counter(routing.vehicles)
    pool.add_all(routes)
    in_use = {
        (vehicle, frozenset(stop for stop in route if stop >= routing.depots))
        for vehicle, route in zip(routing.vehicles, routes, strict=True)
        if route
    }
    keys = sorted(pool.routes, key=lambda key: key in in_use)[-_MOST_POOLED:]
    if len(keys) == len(in_use):
        return Routed(routes, False)
    visits = len(routing.handling) - routing.depots
    kind_row = {vehicle: visits + number for number, vehicle in enumerate(kinds)}
    rows = [
        [*(stop - routing.depots for stop in stops), kind_row[vehicle]] for vehicle, stops in keys
    ]
    edges = np.cumsum([0, *map(len, rows)])
    matrix = csc_array(
        (np.ones(edges[-1]), np.concatenate(rows), edges), (visits + len(kinds), len(keys))
    ).tocsr()
    costs, counts = (
        np.array([pool.routes[key][0] for key in keys], float),
        np.array(list(kinds.values())),
    )
    costs /= costs.mean() or 1
    relaxed = linprog(
        costs,
        matrix[visits:],
        counts,
        matrix[:visits],
        np.ones(visits),
        method="highs-ipm",
        options={"time_limit": max(effort.seconds / 2, 0.01)},
    )
    if not relaxed.success:
        return Routed(routes, True)
    is_used = np.array([key in in_use for key in keys])
    reduced = np.where(is_used, -1, relaxed.lower.marginals)
    kept = np.argsort(reduced, kind="stable")[:_MOST_COLUMNS]
    kept = kept[reduced[kept] < costs[is_used].sum() - relaxed.fun]

    model = mathopt.Model()
    takes = np.array([model.add_binary_variable() for _ in kept])
    sifted = matrix[:, kept]
    for row, limit in enumerate([1] * visits + counts.tolist()):
        members = takes[sifted.indices[sifted.indptr[row] : sifted.indptr[row + 1]]]
        model.add_linear_constraint(
            lb=1 if row < visits else 0, ub=limit, expr=mathopt.fast_sum(members)
        )
    model.minimize(mathopt.fast_sum(takes * costs[kept]))
    found = minimise(
        model,
        solver="highs",
        time_limit_s=deadline - time.monotonic(),
        seed=effort.seed,
        hint=dict(zip(takes, is_used[kept] * 1.0, strict=True)),
        tuning=mathopt.SolveParameters(node_limit=_MOST_NODES),
    )
    if found.found:
        chosen = [
            keys[column]
            for column, take in zip(kept, takes, strict=True)
            if found.values[take] > 0.5
        ]
        routes = by_vehicle(routing, [(key[0], pool.routes[key][1]) for key in chosen])
    return Routed(routes, time.monotonic() > deadline - 0.05)
