"""What the depots bought last year, and next year's supply network."""

import numpy as np
import polars as pl

from haulplan.schema.core import ALL_MONTHS
from haulplan.synthetic.geography import Layout, nearest

HAULING_TRUCK = "artic-40t"
USUAL_LOAD_T = 26.0
_NEAREST_REFINERY_SHARE = 0.8
_WHOLESALE_L = {"diesel": 3e6, "petrol-95": 8e5, "petrol-98": 2e5, "heating-oil": 3e6}
"""What a depot sells in a year to others than its stations."""
_GROWTH_SHARES = {"diesel": -0.01, "petrol-95": 0.04, "petrol-98": 0.01, "heating-oil": -0.04}
_SPARE_SUPPLY_FACTOR = 1.4
_RETAIL_COST_PER_L = 0.011


def usual_trip_price() -> pl.Expr:
    """Of the hauling truck, on a lane of `road_km`."""
    return 65 + 3.5 * pl.col("road_km")


def yearly_flows(
    layout: Layout, tanks: pl.DataFrame, products: pl.DataFrame, random: np.random.Generator
) -> pl.DataFrame:
    """By supply lane and product: `last_year_l` and `next_year_l`."""
    sold = tanks.group_by("product_id", destination="depot_id").agg(pl.sum("daily_l"))
    rows = layout.supply_lanes.join(
        products.select("product_id", "density_kg_per_l"), how="cross", maintain_order="left_right"
    ).join(sold, on=["destination", "product_id"], how="left", maintain_order="left")
    product = pl.col("product_id")
    wholesale_l = product.replace_strict(_WHOLESALE_L) * random.uniform(0.6, 1.4, rows.height)
    share = pl.when(rank=0).then(_NEAREST_REFINERY_SHARE).otherwise(1 - _NEAREST_REFINERY_SHARE)
    last_year_l = (share * (365 * pl.col("daily_l").fill_null(0) + wholesale_l)).round()
    return rows.with_columns(
        last_year_l=last_year_l,
        next_year_l=(last_year_l * (1 + product.replace_strict(_GROWTH_SHARES))).round(),
    )


def procurement_tables(
    layout: Layout, flows: pl.DataFrame, random: np.random.Generator
) -> dict[str, pl.DataFrame]:
    monthly = _by_month(flows, random)
    lanes = layout.supply_lanes
    tariff = usual_trip_price() / USUAL_LOAD_T / pl.col("road_km").clip(5)
    return {
        "shipments": monthly.select(
            "lane_id",
            "product_id",
            "month",
            "volume_l",
            "paid_cost",
            truck_type=pl.lit(HAULING_TRUCK),
        ),
        "retail_costs": monthly.group_by(
            pl.col("destination").alias("site_id"), "product_id", "month", maintain_order=True
        ).agg(cost=(pl.sum("volume_l") * _RETAIL_COST_PER_L).round(2)),
        "growth": pl.DataFrame(
            {"product_id": list(_GROWTH_SHARES), "growth_share": _GROWTH_SHARES.values()}
        ),
        "current_rates": lanes.select(
            "lane_id",
            truck_type=pl.lit(HAULING_TRUCK),
            rate_per_t_km=(tariff * random.uniform(0.85, 1.05, lanes.height)).round(4),
        ),
        "supply_nodes": _nodes(flows),
        "supply_links": _links(layout),
    }


def _by_month(flows: pl.DataFrame, random: np.random.Generator) -> pl.DataFrame:
    rows = flows.join(ALL_MONTHS, how="cross", maintain_order="left_right")
    winter_peak = pl.when(product_id="heating-oil").then(0.7).otherwise(-0.1)
    season = 1 + winter_peak * (2 * np.pi * (pl.col("month") - 1) / 12).cos()
    volume_l = pl.col("last_year_l") / 12 * season * random.uniform(0.95, 1.05, rows.height)
    loads = volume_l * pl.col("density_kg_per_l") / 1000 / USUAL_LOAD_T
    paid_cost = loads * usual_trip_price() * random.uniform(0.88, 1.04, rows.height)
    return rows.with_columns(volume_l=volume_l.round(), paid_cost=paid_cost.round(2))


def _nodes(flows: pl.DataFrame) -> pl.DataFrame:
    litres = pl.sum("next_year_l")
    ends = {
        "origin": {"supply_l": (_SPARE_SUPPLY_FACTOR * litres).round()},
        "destination": {"demand_l": litres, "demand_sd_l": (0.04 * litres).round()},
    }
    nodes = (
        flows.group_by(pl.col(end).alias("site_id"), "product_id", maintain_order=True).agg(**each)
        for end, each in ends.items()
    )
    return pl.concat(nodes, how="diagonal")


def _links(layout: Layout) -> pl.DataFrame:
    """The lanes, at their rates, and a transfer to each depot from its neighbour, by estimate."""
    depots, ends = layout.of_kind("depot"), {"from_site": "origin", "to_site": "destination"}
    cost_per_l = usual_trip_price() / 32_000
    transfers = (
        nearest(depots, depots, 2)
        .filter(rank=1)
        .select(
            **ends,
            cost_per_l=cost_per_l.round(5),
            low_per_l=(0.9 * cost_per_l).round(5),
            high_per_l=(1.25 * cost_per_l).round(5),
        )
    )
    return pl.concat([layout.supply_lanes.select(**ends), transfers], how="diagonal")
