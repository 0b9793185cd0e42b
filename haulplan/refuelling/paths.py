"""Alternative roads between two sites."""

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, yen

Path = tuple[int, ...]
"""Rows of the arcs, in driving order."""

_DETOUR_FACTORS = (1.05, 1.2, 2.0)


class RoadGraph:
    """Each arc has a node of its own halfway, so that parallel roads stay apart."""

    def __init__(self, arcs: pl.DataFrame) -> None:
        self._arc_count = arcs.height
        sites = pl.concat([arcs["from_site"], arcs["to_site"]]).unique().sort()
        self._nodes = {site: arcs.height + number for number, site in enumerate(sites)}
        self._tails, self._heads = (
            np.array([self._nodes[site] for site in arcs[end]], np.int32)
            for end in ("from_site", "to_site")
        )
        km = arcs["length_km"].to_numpy()
        flat_km = km * (1 + arcs["terrain_factor"].to_numpy())
        self._by_fuel = self._graph(flat_km)
        self._by_toll = self._graph(arcs["toll"].to_numpy() + 1e-6 * flat_km)
        self._by_length = self._graph(km)

    def alternatives(self, origin: str, destination: str, most: int) -> list[Path]:
        """The way that burns least, the least tolled, the shortest, then the next by fuel."""
        if origin == destination:
            return [()]
        if origin not in self._nodes or destination not in self._nodes:
            return []
        ends = self._nodes[origin], self._nodes[destination]
        by_fuel = self._best_nearby(self._by_fuel, *ends, most)
        others = [p for g in (self._by_toll, self._by_length) for p in _best(g, *ends, 1)[1]]
        return list(dict.fromkeys([*by_fuel[:1], *others, *by_fuel[1:]]))[:most]

    def _graph(self, weights: NDArray[np.float64]) -> csr_array:
        middles = np.arange(self._arc_count, dtype=np.int32)
        ends = np.concatenate([self._tails, middles]), np.concatenate([middles, self._heads])
        size = self._arc_count + len(self._nodes)
        return csr_array((np.tile(weights / 2, 2), ends), shape=(size, size))

    def _best_nearby(self, graph: csr_array, source: int, sink: int, count: int) -> list[Path]:
        """Yen's method searches the whole graph again for each arc, so give it a small one.

        A way that costs at most some limit keeps to the nodes through which such a way exists.
        """
        via = dijkstra(graph, indices=source) + dijkstra(graph.T, indices=sink)
        if np.isinf(via[sink]):
            return []
        for factor in _DETOUR_FACTORS:
            limit = factor * via[sink]
            nodes = np.flatnonzero(via <= limit)
            first, last = np.searchsorted(nodes, [source, sink]).tolist()
            costs, paths = _best(graph[nodes][:, nodes], first, last, count)
            if len(paths) == count and costs[-1] <= limit:
                return [tuple(nodes[list(path)].tolist()) for path in paths]
        return _best(graph, source, sink, count)[1]


def _best(
    graph: csr_array, source: int, sink: int, count: int
) -> tuple[NDArray[np.float64], list[Path]]:
    costs, trees = yen(graph, source, sink, count, return_predecessors=True)
    paths = []
    for previous in trees:
        arcs, node = [], sink
        while node != source:
            arcs.append(int(previous[node]))
            node = previous[arcs[-1]]
        paths.append(tuple(reversed(arcs)))
    return costs, paths
