"""The stations' tanks and sales, and the openings and campaigns that could change them."""

import datetime

import numpy as np
import polars as pl

from haulplan.synthetic.geography import Layout, nearest

_TANK = ("site_id", "product_id")
_SALES_SHARES = {"diesel": 0.66, "petrol-95": 0.3, "petrol-98": 0.04}
_WEEKDAY_FACTORS = (0.98, 0.96, 0.98, 1.02, 1.16, 1.05, 0.85)
_SHIFT_SHARES = (0.12, 0.5, 0.38)
_HISTORY_MONDAY = datetime.datetime(2026, 9, 21)
_WINDOWS = {"opens": ["22:00", "07:00", "05:00"], "closes": ["07:00", "21:00", "14:00"]}
_DAYS_IN_A_TANK, _SAFETY_SHARE, _TANK_STEP_L = 7, 0.1, 10_000
_DRAWN_SHARE = 0.3


def station_tanks(layout: Layout, random: np.random.Generator) -> pl.DataFrame:
    """The open stations' tanks, with their `daily_l` and their nearest `depot_id`."""
    stations = layout.of_kind("station").select("site_id", "region")
    shares = pl.DataFrame({"product_id": list(_SALES_SHARES), "share": _SALES_SHARES.values()})
    depots = layout.delivery_lanes.filter(rank=0).select(
        "road_km", site_id="destination", depot_id="origin"
    )
    tanks = (
        stations.with_columns(
            station_l=random.lognormal(np.log(6500), 0.45, stations.height).clip(2000, 18_000),
            sells_premium=np.arange(stations.height) % 3 == 0,
        )
        .join(depots, on="site_id", maintain_order="left")
        .join(shares, how="cross", maintain_order="left_right")
        .filter(pl.col("sells_premium") | (pl.col("product_id") != "petrol-98"))
    )
    mix = random.uniform(0.85, 1.15, tanks.height)
    return tanks.with_columns(daily_l=pl.col("station_l") * pl.col("share") * mix)


def station_tables(
    layout: Layout, tanks: pl.DataFrame, random: np.random.Generator
) -> dict[str, pl.DataFrame]:
    draws = _draws(layout, tanks)
    planned = draws.group_by(_TANK, maintain_order=True).agg(daily_l=pl.sum("weekly_l") / 7)
    # Even the emptiest tank lasts over two days, which gives the trucks time to come.
    stocked = tanks.select(*_TANK, "daily_l", filled=random.uniform(0.45, 0.9, tanks.height))
    return {
        "tanks": _sized(pl.concat([stocked, planned.with_columns(filled=0.0)])),
        "sales_history": _last_week(tanks, random),
        "delivery_windows": _windows(layout.of_kind("station"), random),
        "site_draws": draws,
        "campaigns": _campaigns(tanks, layout.candidates.height, random),
    }


def _sized(tanks: pl.DataFrame) -> pl.DataFrame:
    capacity_l = (pl.col("daily_l") * _DAYS_IN_A_TANK / _TANK_STEP_L).ceil() * _TANK_STEP_L
    return tanks.select(
        *_TANK,
        capacity_l=capacity_l,
        opening_l=(capacity_l * pl.col("filled")).round(),
        safety_l=(capacity_l * _SAFETY_SHARE).round(),
        holding_cost_per_l_day=0.0002,
    )


def _last_week(tanks: pl.DataFrame, random: np.random.Generator) -> pl.DataFrame:
    days_sold = np.outer(_WEEKDAY_FACTORS, _SHIFT_SHARES).ravel()
    shift = datetime.timedelta(days=1) / len(_SHIFT_SHARES)
    edges = pl.Series([_HISTORY_MONDAY + n * shift for n in range(len(days_sold) + 1)])
    clock = edges.dt.strftime("%Y-%m-%d %H:%M")
    shifts = pl.DataFrame({"starts_at": clock[:-1], "ends_at": clock[1:], "days": days_sold})
    rows = tanks.join(shifts, how="cross", maintain_order="left_right")
    volume_l = pl.col("daily_l") * pl.col("days") * random.uniform(0.9, 1.1, rows.height)
    return rows.select(*_TANK, "starts_at", "ends_at", volume_l=volume_l.cast(pl.Int64))


def _windows(stations: pl.DataFrame, random: np.random.Generator) -> pl.DataFrame:
    limited, windows = stations.select("site_id").gather_every(6), pl.DataFrame(_WINDOWS)
    return limited.hstack(windows[random.integers(0, windows.height, limited.height)])


def _draws(layout: Layout, tanks: pl.DataFrame) -> pl.DataFrame:
    """A candidate takes a part of the main grades from its two nearest stations."""
    return (
        nearest(layout.of_kind("station"), layout.candidates, 2)
        .join(tanks, left_on="origin", right_on="site_id", maintain_order="left_right")
        .filter(pl.col("product_id") != "petrol-98")
        .select(
            site_id="destination",
            from_site="origin",
            product_id="product_id",
            weekly_l=(7 * _DRAWN_SHARE * pl.col("daily_l")).round(),
        )
    )


def _campaigns(tanks: pl.DataFrame, count: int, random: np.random.Generator) -> pl.DataFrame:
    regions = (
        tanks.filter("sells_premium", product_id="petrol-95")
        .group_by("region", maintain_order=True)
        .agg(weekly_l=(7 * 0.04 * pl.sum("daily_l")).round())
        .head(1 + count // 3)
    )
    return regions.select(
        campaign_id="radio-" + pl.col("region"),
        from_product=pl.lit("petrol-95"),
        to_product=pl.lit("petrol-98"),
        region="region",
        weekly_l="weekly_l",
        yearly_cost=(pl.col("weekly_l") * random.uniform(0.8, 3, regions.height)).round(),
        max_count=2,
    )
