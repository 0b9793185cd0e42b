"""Ways over the road network between nearby places that no lane or distance joins."""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from haulplan.dispatch.problem import Integers
from haulplan.road_network import permitted_arcs
from haulplan.stage import Frames

_NEAREST_STATIONS, _NEAREST_DEPOTS = 25, 4
_SOURCES_AT_ONCE = 200
_PAIR = ["from_place", "to_place"]
_ARC = ["road_id", "from_site", "to_site"]


def road_ways(
    tables: Frames,
    places: pl.DataFrame,
    kinds: pl.DataFrame,
    products: pl.DataFrame,
    shifts: Sequence[str],
    stated: pl.DataFrame,
) -> Iterator[pl.DataFrame]:
    """The cheapest and the safest way in each shift, scored as if driven within that shift."""
    scores = tables["road_scores"]
    if scores.is_empty():
        return
    sites = pl.concat([tables["roads"]["from_site"], tables["roads"]["to_site"], places["site_id"]])
    junction = pl.Enum(sites.unique().sort())
    at = places["site_id"].cast(junction).to_physical().to_numpy().astype(np.int64)
    closes = scores.group_by("road_id").agg(has_curfew=pl.col("closed").any())
    for truck_type, cost_per_km in kinds.select("truck_type", "cost_per_km").rows():
        arcs = _open_arcs(tables, truck_type, products).with_columns(
            start=pl.col("from_site").cast(junction).to_physical().cast(pl.Int64),
            end=pl.col("to_site").cast(junction).to_physical().cast(pl.Int64),
            cost=pl.col("length_km") * max(cost_per_km, 1e-6) + pl.col("toll"),
        )
        size = len(junction.categories)
        known = stated.filter(pl.col("truck_type").fill_null(truck_type) == truck_type)
        pairs = _near_pairs(_graph(arcs, pl.col("cost"), size)[1], at, places).join(
            known, _PAIR, "anti"
        )
        for shift in shifts if pairs.height else ():
            scored = arcs.join(scores.filter(shift=shift, closed=False), "road_id").join(
                closes, "road_id"
            )
            risk = pl.col("risk").fill_null(
                pl.col("length_km") * (pl.col("risk") / pl.col("length_km")).max()
            )
            safest = (risk / risk.sum() + 1e-3 * pl.col("cost") / pl.col("cost").sum()).fill_nan(
                None
            )
            weights = (pl.col("cost"), safest.fill_null(pl.col("cost")))
            ways = pl.concat(_shortest(scored, weight, size, at, pairs) for weight in weights)
            distinct = ways.unique(
                [*_PAIR, "length_km", "hours", "risk"], keep="first", maintain_order=True
            )
            yield distinct.with_columns(truck_type=pl.lit(truck_type), shift=pl.lit(shift))


def _open_arcs(tables: Frames, truck_type: str, products: pl.DataFrame) -> pl.DataFrame:
    """Open to the truck both when empty and with any of the plan's products."""
    arcs = permitted_arcs(tables, truck_type)
    for product_id in products.join(tables["products"], "product_id", "semi")["product_id"]:
        arcs = arcs.join(permitted_arcs(tables, truck_type, product_id), _ARC, "semi")
    numbered = tables["roads"].select("road_id", road_from="from_site").with_row_index("road")
    return arcs.join(numbered, "road_id").select(
        *_ARC,
        "length_km",
        "toll",
        arc=2 * pl.col("road") + (pl.col("from_site") != pl.col("road_from")),
    )


def _graph(arcs: pl.DataFrame, weight: pl.Expr, size: int) -> tuple[pl.DataFrame, csr_array]:
    """Of parallel roads only the lightest is kept."""
    kept = (
        arcs.with_columns(weight=weight)
        .sort("start", "end", "weight", "arc")
        .unique(["start", "end"], keep="first", maintain_order=True)
    )
    ends = kept["start"].to_numpy(), kept["end"].to_numpy()
    return kept, csr_array((kept["weight"].to_numpy(), ends), shape=(size, size))


def _in_batches(count: int) -> list[Integers]:
    return np.array_split(np.arange(count), -(-count // _SOURCES_AT_ONCE))


def _near_pairs(graph: csr_array, at: Integers, places: pl.DataFrame) -> pl.DataFrame:
    costs = np.concatenate([dijkstra(graph, indices=at[b])[:, at] for b in _in_batches(len(at))])
    depots = int(places["is_depot"].sum())
    is_near = np.zeros(costs.shape, bool)
    np.put_along_axis(
        is_near, costs[:, :depots].argsort(kind="stable")[:, :_NEAREST_DEPOTS], True, 1
    )
    stations = costs[:, depots:].argsort(kind="stable")[:, : _NEAREST_STATIONS + 1]
    np.put_along_axis(is_near, depots + stations, True, 1)
    starts, ends = np.nonzero((is_near | is_near.T) & (at[:, None] != at))
    return pl.DataFrame({"from_place": starts, "to_place": ends})


def _shortest(
    arcs: pl.DataFrame, weight: pl.Expr, size: int, at: Integers, pairs: pl.DataFrame
) -> pl.DataFrame:
    kept, graph = _graph(arcs, weight, size)
    origins, ends = pairs["from_place"].to_numpy(), at[pairs["to_place"].to_numpy()]
    steps = [np.zeros((3, 0), np.int64)]
    for batch in _in_batches(len(at)):
        _, before = dijkstra(graph, indices=at[batch], return_predecessors=True)
        pair = np.flatnonzero(np.isin(origins, batch))
        here = ends[pair]
        # All the batch's paths are walked back together, a road at a time.
        while len(pair):
            back = before[origins[pair] - batch[0], here]
            goes_on = back >= 0
            steps.append(np.stack([pair, back, here])[:, goes_on])
            pair, here = pair[goes_on], back[goes_on]
    pair, start, end = np.concatenate(steps[::-1], axis=1)
    walked: pl.DataFrame = pairs[pair].with_columns(start=start, end=end)
    return (
        walked.join(kept, on=["start", "end"], maintain_order="left")
        .group_by(_PAIR, maintain_order=True)
        .agg(
            pl.sum("length_km", "hours", "toll", "emission_km"),
            pl.col("has_curfew").any(),
            risk=pl.when(pl.col("risk").is_not_null().all()).then(pl.sum("risk")),
            arcs="arc",
        )
    )


def roads_driven(legs: pl.DataFrame, roads: pl.DataFrame) -> pl.DataFrame:
    """`trip_roads`, from the legs' `arcs`: twice a road's row, and 1 more if driven backwards."""
    if "arcs" not in legs.columns:
        legs = legs.with_columns(arcs=pl.lit(None, pl.List(pl.Int64)))
    steps = legs.select("trip_id", "seq", "arcs").drop_nulls().explode("arcs")
    is_backward = pl.lit(steps["arcs"] % 2 == 1)
    return (
        roads[steps["arcs"] // 2]
        .select(
            steps["trip_id"],
            steps["seq"],
            "road_id",
            from_site=pl.when(is_backward).then("to_site").otherwise("from_site"),
            to_site=pl.when(is_backward).then("from_site").otherwise("to_site"),
        )
        .with_columns(step=pl.int_range(1, pl.len() + 1).over("trip_id", "seq"))
    )
