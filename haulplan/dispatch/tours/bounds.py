"""A lower bound on the objective of any plan of tours."""

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from haulplan.dispatch.tours.search.layouts import Model


def driving_bound(model: Model) -> float:
    """A trip costs at least the round trip to any of its stops, and carries at most a full load."""
    depots, per_l = np.arange(len(model.depots)), np.full(model.links.shape[2], np.inf)
    for kind, links in enumerate(model.links):
        graph = csgraph_from_dense(links["cost"].min(axis=0).astype(float), null_value=np.inf)
        round_trips = sum(dijkstra(way, indices=depots, min_only=True) for way in (graph, graph.T))
        per_l = np.minimum(per_l, round_trips / max(model.subset_l[kind].max(), 1))
    customers = model.customers
    place = np.repeat(customers["place"], customers["end_need"] - customers["first_need"])
    # The costs are single precision.
    return float(per_l[place] @ model.needs["final_l"].clip(0)) * (1 - 1e-6)


def holding_bound(model: Model) -> float:
    """Each need holds the least it must, or the most it may where the depots' stock is dearer."""
    minutes, total = np.arange(model.rules[0]["horizon"]), 0.0
    rates = model.needs["holding"] - model.depot_holding.max(axis=0)[model.needs["product"]]
    for need, rate in zip(model.needs[rates != 0], rates[rates != 0], strict=True):
        span = (
            (need["first_least"], need["first_most"])
            if rate > 0
            else (need["first_most"], need["end_most"])
        )
        knots = model.knots[slice(*span)]
        total += rate * np.interp(minutes, knots["minute"], knots["litres"]).clip(0).sum()
    return float(total)
