"""The search for alternative roads, which looks only near the best one."""

import itertools

import networkx as nx
import numpy as np
import polars as pl
import pytest

from haulplan.refuelling.paths import RoadGraph


@pytest.mark.parametrize("seed", range(4))
def test_the_best_ways_are_those_of_the_whole_network(seed):
    random, grid = np.random.default_rng(seed), nx.grid_2d_graph(6, 6).to_directed()
    nx.set_edge_attributes(grid, {arc: random.lognormal(2, 1) for arc in grid.edges}, "km")
    arcs = pl.DataFrame(
        [(str(tail), str(head), km, 0.0, 0.0) for tail, head, km in grid.edges(data="km")],
        ["from_site", "to_site", "length_km", "terrain_factor", "toll"],
        orient="row",
    )

    for end in [(0, 1), (2, 3), (5, 5)]:
        ways = RoadGraph(arcs).alternatives("(0, 0)", str(end), 4)

        best = itertools.islice(nx.shortest_simple_paths(grid, (0, 0), end, "km"), 4)
        assert [arcs["to_site"][list(way)].to_list() for way in ways] == [
            list(map(str, way[1:])) for way in best
        ]
