"""Sites, the lanes and roads between them, and their climate."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy import sparse
from scipy.spatial import Delaunay, KDTree

from haulplan.schema.core import ALL_MONTHS

_KM_PER_DEGREE = 111.2
_CENTRE_LATITUDE = 45.0
_SITE_SPACING_KM = 14
_WINDING_FACTOR = 1.3
_STATIONS_PER_DEPOT = 25
_SECOND_DEPOT_WITHIN = 1.15
"""A station is served by its second nearest depot too, up to this ratio of distances."""

_Points = NDArray[np.float64]


@dataclass(frozen=True)
class Layout:
    sites: pl.DataFrame
    supply_lanes: pl.DataFrame
    delivery_lanes: pl.DataFrame
    """Both have a lane's rough `road_km`, and `rank` 0 if it is from the nearest origin."""

    def of_kind(self, kind: str) -> pl.DataFrame:
        """Without the candidate stations."""
        return self.sites.filter(pl.col("opening_cost").is_null(), kind=kind)

    @property
    def candidates(self) -> pl.DataFrame:
        return self.sites.drop_nulls("opening_cost")


def lay_out(stations: int, random: np.random.Generator) -> Layout:
    sites = _sites(stations, random)
    depots = sites.filter(kind="depot")
    is_near = pl.col("road_km") <= _SECOND_DEPOT_WITHIN * pl.min("road_km").over("destination")
    return Layout(
        sites,
        _lanes(sites.filter(kind="refinery"), depots),
        _lanes(depots, sites.filter(kind="station")).filter(is_near),
    )


def geography_tables(layout: Layout, random: np.random.Generator) -> dict[str, pl.DataFrame]:
    roads = _roads(layout.sites, random)
    lanes = pl.concat([layout.supply_lanes, layout.delivery_lanes])
    return {
        "sites": layout.sites.drop("x_km", "y_km"),
        "lanes": lanes.select("lane_id", "origin", "destination"),
        "roads": roads,
        "road_shifts": _busy_roads_by_shift(roads),
        "temperatures": _temperatures(layout.sites, random),
    }


def nearest(origins: pl.DataFrame, places: pl.DataFrame, count: int) -> pl.DataFrame:
    """Each place as `destination`, with each of its nearest origins."""
    count = min(count, origins.height)
    straight_km, rows = KDTree(_points(origins)).query(_points(places), range(1, count + 1))
    return pl.DataFrame(
        {
            "origin": origins["site_id"].gather(rows.ravel()),
            "destination": places["site_id"].gather(np.arange(places.height).repeat(count)),
            "rank": np.tile(np.arange(count), places.height),
            "road_km": _WINDING_FACTOR * straight_km.ravel(),
        }
    )


def numbered(name: str, count: int) -> pl.Series:
    return f"{name}-" + pl.int_range(1, count + 1, eager=True).cast(pl.String)


def _points(sites: pl.DataFrame) -> _Points:
    return sites.select("x_km", "y_km").to_numpy()


def _sites(stations: int, random: np.random.Generator) -> pl.DataFrame:
    candidates = 1 + int(np.sqrt(stations) / 4)
    half_side_km = min(_SITE_SPACING_KM * np.sqrt(1.5 * stations + 10) / 2, 1500)
    towns = random.uniform(-half_side_km, half_side_km, (stations + candidates, 2))
    places = {
        "refinery": _amid(towns, 2 + stations // 400, 45, random),
        "depot": _amid(towns, 1 + stations // _STATIONS_PER_DEPOT, 4, random),
        "station": towns,
        "junction": random.uniform(-half_side_km, half_side_km, (2 + stations // 2, 2)),
    }
    sites = pl.concat(
        pl.DataFrame(points, ["x_km", "y_km"], orient="row").select(
            numbered(kind, len(points)).alias("site_id"), pl.lit(kind).alias("kind"), pl.all()
        )
        for kind, points in places.items()
    )
    kind = pl.col("kind")
    is_candidate = (kind == "station") & (pl.int_range(pl.len()).over(kind) >= stations)
    km_per_degree_east = _KM_PER_DEGREE * np.cos(np.radians(_CENTRE_LATITUDE))
    return sites.with_columns(
        region=nearest(sites.filter(kind="depot"), sites, 1)["origin"].str.replace(
            "depot", "region"
        ),
        latitude=(_CENTRE_LATITUDE + pl.col("y_km") / _KM_PER_DEGREE).round(4),
        longitude=(pl.col("x_km") / km_per_degree_east).round(4),
        handling_h=kind.replace_strict({"junction": 0.0, "station": 0.6}, default=0.75),
        urban_radius_km=pl.when(kind == "depot").then(20.0),
        opening_cost=pl.when(is_candidate).then(10_000 * random.integers(6, 50, sites.height)),
    )


def _amid(towns: _Points, count: int, offset_km: float, random: np.random.Generator) -> _Points:
    """Near the centres of `count` clusters of towns, so that no town is far from one."""
    centres = towns[:count].copy()
    for _ in range(10):
        cluster = KDTree(centres).query(towns)[1]
        # Each centre counts as a member, so a cluster is never empty.
        np.add.at(centres, cluster, towns)
        centres /= 1 + np.bincount(cluster, minlength=count)[:, None]
    return centres + random.normal(0, offset_km, centres.shape)


def _lanes(origins: pl.DataFrame, served: pl.DataFrame) -> pl.DataFrame:
    lane_id = pl.format("{}_{}", "origin", "destination")
    return nearest(origins, served, 2).with_columns(lane_id=lane_id)


def _roads(sites: pl.DataFrame, random: np.random.Generator) -> pl.DataFrame:
    points = _points(sites)
    sides = Delaunay(points).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    tails, heads = np.unique(np.sort(sides, axis=1), axis=0).T
    count = len(tails)
    straight_km = np.linalg.norm(points[tails] - points[heads], axis=1)
    length_km = np.round(0.1 + straight_km * random.uniform(1.1, 1.4, count), 1)
    # Bans spare a spanning tree, so that every site stays within reach.
    graph = sparse.csr_array((length_km, (tails, heads)), (len(points), len(points)))
    tree = sparse.csgraph.minimum_spanning_tree(graph)
    is_in_tree = (tree + tree.T)[tails, heads] > 0
    return pl.DataFrame(
        {
            "road_id": numbered("road", count),
            "from_site": sites["site_id"].gather(tails),
            "to_site": sites["site_id"].gather(heads),
            "length_km": length_km,
            "hazmat_allowed": is_in_tree | (random.random(count) > 0.03),
            "surface": random.choice(["asphalt", "unpaved"], count, p=[0.97, 0.03]),
            "terrain": random.choice(["flat", "hilly", "mountainous"], count, p=[0.6, 0.3, 0.1]),
            "traffic": random.choice(["normal", "heavy"], count, p=[0.85, 0.15]),
            "toll": np.round(0.15 * length_km * (random.random(count) < 0.1), 2),
            "speed_kmh": random.choice([45, 60, 75], count),
            "accidents_per_km": np.round(random.uniform(1e-7, 6e-7, count), 9),
            "people_per_km2": np.round(random.lognormal(4, 1, count)),
            "impact_radius_km": np.full(count, 0.8),
        }
    )


def _busy_roads_by_shift(roads: pl.DataFrame) -> pl.DataFrame:
    shifts = pl.DataFrame({"shift": ["night", "day"], "pace": [1.15, 0.8], "crowd": [0.6, 1.3]})
    return (
        roads.filter(traffic="heavy")
        .join(shifts, how="cross", maintain_order="left_right")
        .select(
            "road_id",
            "shift",
            (pl.col("speed_kmh") * pl.col("pace")).round(),
            (pl.col("people_per_km2") * pl.col("crowd")).round(),
        )
    )


def _temperatures(sites: pl.DataFrame, random: np.random.Generator) -> pl.DataFrame:
    regions = sites.select(pl.col("region").unique(maintain_order=True))
    season_c = -9 * (2 * np.pi * (pl.col("month") - 1) / 12).cos()
    return (
        regions.with_columns(yearly_c=random.uniform(11, 20, regions.height))
        .join(ALL_MONTHS, how="cross", maintain_order="left_right")
        .select("region", "month", mean_temp_c=(pl.col("yearly_c") + season_c).round(1))
    )
