"""The drives between a plan's places, and the best of them at given prices."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from haulplan.database import connect
from haulplan.dispatch.compiled import Records
from haulplan.dispatch.horizon import whole_minutes
from haulplan.dispatch.problem import Floats, Integers
from haulplan.dispatch.tours.road_ways import road_ways
from haulplan.dispatch.tours.search.layouts import LINK, NEVER
from haulplan.resources import read_sql
from haulplan.stage import Frames

_NO_WAY_COST = 1e9
_PAIR = ["from_place", "to_place"]


@dataclass(frozen=True)
class Ways:
    rows: pl.DataFrame
    """One per pair of places and way. One with no `kind` or `shift_number` holds for all."""
    kinds: pl.DataFrame
    """The truck types in use."""
    places: pl.DataFrame
    shifts: int
    """1 where every way is the same at all hours."""

    @property
    def has_alternatives(self) -> bool:
        """Only lanes and roads offer several ways between two places."""
        return self.rows["kind"].is_not_null().any()

    def quickest_minutes(self, kind: int) -> Floats:
        ways = self.rows.filter(pl.col("kind").fill_null(kind) == kind)
        minutes = np.full([self.places.height] * 2, np.inf)
        np.minimum.at(
            minutes, tuple(ways[end].to_numpy() for end in _PAIR), ways["minutes"].to_numpy()
        )
        return minutes

    def quickest_drives(self, trucks: pl.DataFrame) -> tuple[Integers, Integers]:
        """By truck and place: the fewest minutes to get there, and from there to a depot."""
        is_depot, handling = self.places["is_depot"].to_numpy(), self.places["handling"].to_numpy()
        handled = handling[:, None] * ~(is_depot[:, None] & is_depot)
        out, back = np.zeros((2, trucks.height, len(is_depot)), np.int64)
        for (kind,), rows in trucks.group_by("kind"):
            graph = csgraph_from_dense(self.quickest_minutes(kind) + handled, null_value=np.inf)
            starts, start = np.unique(rows["start"].to_numpy(), return_inverse=True)
            out[rows["truck"]] = dijkstra(graph, indices=starts).clip(max=NEVER)[start]
            home = dijkstra(graph.T, indices=np.flatnonzero(is_depot), min_only=True)
            back[rows["truck"]] = home.clip(max=NEVER)
        return out, back

    def priced(self, kind: int, prices: Floats) -> pl.DataFrame:
        """The ways open to a truck type, with their figures. A trip's own risk is on its first.

        `prices` are of cost, risk and emissions, and then perhaps of a minute.
        """
        truck = self.kinds.row(kind, named=True)
        cost = pl.col("length_km") * truck["cost_per_km"] + pl.col("toll")
        co2_kg = pl.col("emission_km") * truck["co2_kg_per_km"]
        idle_saved = truck["idle_cost_per_h"] * (pl.col("minutes") + pl.col("handling")) / 60
        risk = pl.col("risk") + truck["risk_per_trip"] * pl.col("starts_trip")
        net_cost = cost - idle_saved
        return self.rows.filter(pl.col("kind").fill_null(kind) == kind).with_columns(
            cost=cost,
            co2_kg=co2_kg,
            net_cost=net_cost,
            price=prices[0] * net_cost.clip(0)
            + prices[1] * risk
            + prices[2] * co2_kg
            + prices[3:].sum() * pl.col("minutes"),
        )

    def links(self, prices: Floats) -> Records:
        links = np.zeros((self.kinds.height, self.shifts, *[self.places.height] * 2), LINK)
        links["cost"], links["minutes"] = _NO_WAY_COST, NEVER
        for kind in range(self.kinds.height):
            ways = self.priced(kind, prices).select(
                *_PAIR, "shift_number", "price", "minutes", "has_curfew"
            )
            for shift in range(self.shifts):
                best = _cheapest(
                    ways.filter(pl.col("shift_number").fill_null(shift) == shift), _PAIR
                )
                pairs = best["from_place"].to_numpy(), best["to_place"].to_numpy()
                for field, column in zip(
                    LINK.names or (), ("price", "minutes", "has_curfew"), strict=True
                ):
                    links[field][kind, shift][pairs] = best[column].to_numpy()
        return links

    def taken(self, legs: pl.DataFrame, prices: Floats) -> pl.DataFrame:
        """`legs`, each with the way that `links` chose for its kind, shift_number and places."""
        driven = self.rows.join(legs, on=_PAIR, how="semi", maintain_order="left")
        few = Ways(driven, self.kinds, self.places, self.shifts)
        offered = pl.concat(
            legs.filter(kind=kind).join(
                few.priced(kind, prices), on=_PAIR, suffix="_of_way", maintain_order="left_right"
            )
            for kind in range(self.kinds.height)
        )
        in_shift = pl.col("shift_number_of_way").fill_null(pl.col("shift_number"))
        return _cheapest(offered.filter(in_shift == pl.col("shift_number")), ["leg"])


def _cheapest(ways: pl.DataFrame, key: list[str]) -> pl.DataFrame:
    return ways.sort("price", "minutes", maintain_order=True).unique(key, keep="first")


def find_ways(
    tables: Frames,
    places: pl.DataFrame,
    kinds: pl.DataFrame,
    products: pl.DataFrame,
    shifts: Sequence[str],
) -> Ways:
    scores = tables["road_scores"].drop("shift")
    shifts = shifts if scores.n_unique() > scores["road_id"].n_unique() else shifts[:1]
    with connect(tables={**tables, "places": places, "cargo": products}) as connection:
        stated: pl.DataFrame = connection.sql(read_sql("dispatch/tour_ways.sql")).pl()
    same_site = places.select("site_id", from_place="place").join(
        places.select("site_id", to_place="place"), on="site_id", maintain_order="left_right"
    )
    no_drive = dict.fromkeys(("length_km", "hours", "risk", "emission_km", "toll"), 0.0)
    found = [stated, same_site.select(*_PAIR, has_curfew=False, **no_drive)]
    found += road_ways(tables, places, kinds, products, shifts, stated)
    is_depot, handling = places["is_depot"], places["handling"]
    rows = pl.concat(found, how="diagonal_relaxed").filter(
        pl.col("truck_type").is_in(kinds["truck_type"].to_list()).fill_null(True),
        pl.col("shift").is_in(list(shifts)).fill_null(True),
    )
    is_loaded = ~is_depot[rows["to_place"]]
    risk = pl.col("risk").fill_null(_worst_risk_per_km(tables) * pl.col("length_km"))
    rows = rows.with_columns(
        kind=_position("truck_type", kinds["truck_type"].to_list()),
        shift_number=_position("shift", shifts),
        minutes=whole_minutes(pl.col("hours")).clip(upper_bound=NEVER),
        is_risk_unknown=pl.col("risk").is_null() & is_loaded,
        risk=risk * is_loaded,
        starts_trip=is_depot[rows["from_place"]] & is_loaded,
        handling=handling[rows["from_place"]] * (is_loaded | ~is_depot[rows["from_place"]]),
    )
    return Ways(rows, kinds, places, len(shifts))


def _position(column: str, names: Sequence[str]) -> pl.Expr:
    return pl.col(column).replace_strict(
        names, range(len(names)), default=None, return_dtype=pl.Int64
    )


def _worst_risk_per_km(tables: Frames) -> float:
    """An unknown risk is taken as the worst known, lest the search favour roads with no data."""
    lengths = tables["routes"].select("lane_id", "route_id", "length_km")
    known = tables["distances"], tables["route_risk"].join(lengths, on=["lane_id", "route_id"])
    rows = pl.concat(rows.select("risk", "length_km") for rows in known).filter(
        pl.col("length_km") > 0
    )
    return float(rows.select((pl.col("risk") / pl.col("length_km")).max().fill_null(0)).item())
