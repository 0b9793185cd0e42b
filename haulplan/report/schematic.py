"""Places for sites that have no coordinates, such that distances look about right.

This is pivot MDS (Brandes and Pich, 2006), which needs distances from only a few sites.
"""

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

_MOST_PIVOTS = 30
_GOLDEN_TURN = 0.618


def schematic_places(roads: pl.DataFrame) -> pl.DataFrame:
    """site_id, x and y for both ends of every road. A road of unknown length counts as typical."""
    site_ids = pl.concat([roads["from_site"], roads["to_site"]]).unique().sort().rename("site_id")
    length_km = pl.col("length_km")
    links = (
        roads.group_by("from_site", "to_site")
        .agg(length_km.min())
        .with_columns(length_km.fill_null(length_km.median()).fill_null(1.0))
    )
    ends = [site_ids.search_sorted(links[end]).to_numpy() for end in ("from_site", "to_site")]
    graph = coo_array((links["length_km"].to_numpy(), ends), shape=(site_ids.len(),) * 2)
    squares = _from_pivots(graph.tocsr()) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    directions, strengths, _ = np.linalg.svd(centred, full_matrices=False)
    places = np.zeros((site_ids.len(), 2))
    places[:, : strengths[:2].size] = directions[:, :2] * np.sqrt(strengths[:2])
    x, y = _spread_out(places / (np.abs(places).max() or 1)).T
    return pl.DataFrame({"site_id": site_ids, "x": x, "y": y})


def _from_pivots(graph: object) -> NDArray[np.float64]:
    """By site and pivot. Each pivot is the site furthest from those before it."""
    distances = [dijkstra(graph, directed=False, indices=0)]
    while len(distances) < min(_MOST_PIVOTS, distances[0].size):
        furthest = int(np.min(distances, axis=0).argmax())
        distances.append(dijkstra(graph, directed=False, indices=furthest))
    table = np.column_stack(distances)
    # Parts with no road between them lie a little further apart than any two connected sites.
    return np.asarray(np.minimum(table, 1.2 * table[np.isfinite(table)].max()))


def _spread_out(places: NDArray[np.float64]) -> NDArray[np.float64]:
    """The ends of a hub's spokes fall on one spot, so fan them out round it."""
    _, spot, counts = np.unique(places.round(2), axis=0, return_inverse=True, return_counts=True)
    angles = 2 * np.pi * _GOLDEN_TURN * np.arange(len(places))
    radii = np.where(counts[spot] > 1, 1 / np.sqrt(len(places)) / 2, 0)
    return np.asarray(places + radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]))
