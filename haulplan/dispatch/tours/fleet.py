"""The trucks of a plan: their compartments, their limits, and where they may go."""

import numpy as np
import polars as pl

from haulplan.dispatch.horizon import whole_minutes
from haulplan.dispatch.network import Network
from haulplan.dispatch.problem import ROUNDING_L, Integers
from haulplan.dispatch.settings import DeliveriesSettings
from haulplan.dispatch.tours.search.layouts import NEVER
from haulplan.errors import Fault, InputError
from haulplan.stage import Frames

_MOST_COMPARTMENTS = 14


def truck_kinds(tables: Frames, network: Network) -> pl.DataFrame:
    """One row per truck type in use, with its compartments from the smallest."""
    holds = (
        network.compartments.reverse()
        .group_by("truck_type")
        .agg(compartment_ids="compartment", sizes_l="capacity_l")
    )
    own = ("truck_type", "has_flow_meter", "min_load_l", "source_file", "source_line")
    kinds = (
        network.fleets.drop("fleet", "depot", "depot_id", "loading_minutes")
        .unique("truck_type")
        .join(tables["truck_types"].select(own), on="truck_type")
        .join(holds, on="truck_type")
        .sort("truck_type")
        .with_columns(
            kind=pl.int_range(pl.len()),
            payload_kg=pl.col("payload_kg").clip(upper_bound=1e12),
            compartments=pl.col("sizes_l").list.len(),
            volume_l=pl.col("sizes_l").list.sum(),
        )
    )
    expected = f"a type with at most {_MOST_COMPARTMENTS} compartments, for tours"
    if crowded := kinds.filter(pl.col("compartments") > _MOST_COMPARTMENTS).select(own).rows():
        raise InputError(Fault(f, expected, line, "truck_type", t) for t, _, _, f, line in crowded)
    return kinds


def compartment_sets(kinds: pl.DataFrame, products: pl.DataFrame) -> tuple[Integers, Integers]:
    """What each set of compartments holds of each product, and the sets from the smallest."""
    sets = 1 << int(kinds["compartments"].to_numpy().max())
    subset_l = np.zeros((kinds.height, max(products.height, 1), sets), np.int64)
    subsets = np.zeros((kinds.height, sets), np.int64)
    for kind, sizes in enumerate(kinds["sizes_l"]):
        bits = np.arange(1 << len(sizes))[:, None] >> np.arange(len(sizes)) & 1
        filled_l = np.outer(products["fill_share"], sizes).clip(max=1e12) + ROUNDING_L
        subset_l[kind, : products.height, : len(bits)] = filled_l.astype(np.int64) @ bits.T
        subsets[kind, : len(bits)] = (bits @ sizes.to_numpy()).argsort(kind="stable")
    return subset_l, subsets


def truck_limits(
    tables: Frames,
    network: Network,
    kinds: pl.DataFrame,
    depots: pl.DataFrame,
    dispatched: pl.DataFrame,
    rules: DeliveriesSettings,
) -> pl.DataFrame:
    """A truck is free from the end of its last dispatched trip, and a break after it."""
    taken = dispatched.group_by("truck_id").agg(
        pl.last("end_depot_id", "returns"),
        worked=(pl.col("returns") - pl.col("loads").clip(0)).clip(0).sum(),
        trips=((pl.col("returns") > 0) & pl.col("is_loaded")).sum(),
    )
    rest = whole_minutes(pl.lit(rules.break_h if rules.break_after_h else 0.0))
    place = dict(depots.select("site_id", "place").rows())
    return (
        network.trucks.join(tables["trucks"], on="truck_id")
        .join(kinds, on="truck_type")
        .join(taken, on="truck_id", how="left")
        .sort("truck")
        .with_columns(
            home=pl.col("depot_id").replace_strict(place),
            start=pl.coalesce("end_depot_id", "depot_id").replace_strict(place),
            free_from=(pl.col("returns") + rest).fill_null(0).clip(0, network.horizon.minutes),
            minutes=(pl.col("minutes") - pl.col("worked").fill_null(0)).clip(0),
            max_trips=(pl.col("max_trips") - pl.col("trips").fill_null(0))
            .clip(0, NEVER)
            .fill_null(NEVER),
            daily_minutes=(pl.col("max_daily_driving_h") * 60 + 1e-6)
            .cast(pl.Int64)
            .fill_null(NEVER),
        )
    )


def barred_places(
    bans: pl.DataFrame, trucks: pl.DataFrame, places: pl.DataFrame, home_depot_only: bool
) -> Integers:
    def applies(column: str) -> pl.Expr:
        return pl.col(f"{column}_right").fill_null(pl.col(column)) == pl.col(column)

    is_barred = np.zeros((trucks.height, places.height), np.int64)
    if home_depot_only:
        is_barred[:, places["is_depot"].to_numpy()] = 1
        is_barred[trucks["truck"].to_numpy(), trucks["home"].to_numpy()] = 0
    pairs = (
        trucks.select("truck", "truck_id", "truck_type")
        .join(bans.join(places, on="site_id"), how="cross")
        .filter(applies("truck_id"), applies("truck_type"))
    )
    is_barred[pairs["truck"].to_numpy(), pairs["place"].to_numpy()] = 1
    return is_barred
