"""Each depot's trucks and stock, sized to the stations that it is nearest to."""

import polars as pl

from haulplan.synthetic.geography import Layout

_USUAL_LOAD_L = 24_000
_USUAL_SPEED_KMH = 50
_HANDLING_H = 1.35
_ARTIC_H, _RIGID_H = 90, 56
_SPARE_HOURS_FACTOR, _SPARE_STOCK_FACTOR = 1.25, 1.8


def fleet_tables(layout: Layout, tanks: pl.DataFrame) -> dict[str, pl.DataFrame]:
    weekly_l = 7 * pl.col("daily_l")
    trip_h = _HANDLING_H + 2 * pl.col("road_km") / _USUAL_SPEED_KMH
    needs = tanks.group_by("depot_id").agg(hours=(weekly_l / _USUAL_LOAD_L * trip_h).sum())
    depots = layout.of_kind("depot").select(depot_id="site_id")
    stock = tanks.group_by("depot_id", "product_id", maintain_order=True).agg(
        available_l=((_SPARE_STOCK_FACTOR * weekly_l.sum() / 10_000).ceil() + 1) * 10_000
    )
    return {
        "trucks": _trucks(depots.join(needs, on="depot_id", how="left", maintain_order="left")),
        "depot_stock": stock.rename({"depot_id": "site_id"}),
    }


def _trucks(depots: pl.DataFrame) -> pl.DataFrame:
    """Enough articulated trucks for the work, and one rigid truck for small loads."""
    artics = (_SPARE_HOURS_FACTOR * pl.col("hours") / _ARTIC_H).ceil().fill_null(0).cast(pl.Int64)
    is_rigid = pl.col("number") == 1
    return (
        depots.with_columns(number=pl.int_ranges(1, artics + 2))
        .explode("number")
        .select(
            truck_id=pl.format("{}-truck-{}", "depot_id", "number"),
            truck_type=pl.when(is_rigid).then(pl.lit("rigid-26t")).otherwise(pl.lit("artic-40t")),
            depot_id="depot_id",
            max_hours=pl.when(is_rigid).then(_RIGID_H).otherwise(_ARTIC_H),
        )
    )
