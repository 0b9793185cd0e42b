"""The stations, trucks and depots of a plan, numbered, and the drives between them."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from haulplan.database import connect
from haulplan.dispatch.horizon import Horizon, whole_minutes
from haulplan.dispatch.inputs import TANK
from haulplan.errors import Fault, InputError
from haulplan.resources import read_sql
from haulplan.schema.conditions import BASELINE
from haulplan.stage import Frames
from haulplan.text import listed

_PLENTY_L = 1e15


@dataclass(frozen=True)
class Network:
    """Each frame is sorted by its first column, which numbers its rows from 0."""

    horizon: Horizon
    tanks: pl.DataFrame
    stations: pl.DataFrame
    fleets: pl.DataFrame
    """A fleet is the trucks of one type at one depot."""
    trucks: pl.DataFrame
    legs: pl.DataFrame
    compartments: pl.DataFrame
    """By truck type, largest first."""
    stock_l: NDArray[np.int64]
    """By depot and product."""
    notices: list[str]


def build_network(tables: Frames, tanks: pl.DataFrame, horizon: Horizon) -> Network:
    handling = tables["sites"].select("site_id", minutes=whole_minutes(pl.col("handling_h")))
    tanks = _tanks(tanks, tables["products"])
    stations = (
        tanks.select("station", "site_id")
        .unique()
        .join(handling, on="site_id", how="left")
        .select("station", "site_id", unloading_minutes=pl.col("minutes").fill_null(0))
        .sort("station")
    )
    fleets = _fleets(tables, handling)
    legs = _legs(tables, tanks, stations, fleets)
    return Network(
        horizon,
        tanks,
        stations,
        fleets,
        _trucks(tables["trucks"], fleets, horizon),
        legs,
        _compartments(tables),
        _stock_l(tables["depot_stock"], tanks, fleets),
        unknown_risks(legs.filter("is_risk_unknown")["to_site"], legs["risk"])
        + _one_way_returns(legs, tables),
    )


def existing_tanks(tables: Frames) -> pl.DataFrame:
    candidates = tables["sites"].filter(pl.col("opening_cost").is_not_null())
    return tables["tanks"].join(candidates, on="site_id", how="anti")


def _numbered(column: str) -> pl.Expr:
    return pl.col(column).rank("dense").cast(pl.Int64) - 1


def _tanks(tanks: pl.DataFrame, products: pl.DataFrame) -> pl.DataFrame:
    facts = products.select("product_id", "density_kg_per_l", "fill_share", "co2_kg_per_l")
    return (
        tanks.join(facts, on="product_id", how="left")
        .sort(TANK)
        .with_row_index("tank")
        .with_columns(
            pl.col("tank").cast(pl.Int64),
            pl.col("density_kg_per_l", "co2_kg_per_l").fill_null(0.0),
            pl.col("fill_share").fill_null(1.0),
            station=_numbered("site_id"),
            product=_numbered("product_id"),
        )
    )


def _fleets(tables: Frames, handling: pl.DataFrame) -> pl.DataFrame:
    from_rates = (
        tables["unit_costs"]
        .filter(**BASELINE)
        .group_by("truck_type")
        .agg(rate_per_km=(pl.col("annual_cost") / pl.col("km_per_year")).max())
    )
    return (
        tables["trucks"]
        .select("depot_id", "truck_type")
        .unique()
        .join(tables["truck_types"], on="truck_type")
        .join(from_rates, on="truck_type", how="left")
        .join(handling, left_on="depot_id", right_on="site_id", how="left")
        .sort("depot_id", "truck_type")
        .select(
            pl.int_range(pl.len()).alias("fleet"),
            "depot_id",
            "truck_type",
            "co2_kg_per_km",
            "risk_per_trip",
            "idle_cost_per_h",
            depot=_numbered("depot_id"),
            cost_per_km=pl.coalesce("cost_per_km", "rate_per_km"),
            payload_kg=(pl.col("max_payload_t") * 1000).fill_null(float("inf")),
            loading_minutes=pl.col("minutes").fill_null(0),
        )
    )


def _trucks(trucks: pl.DataFrame, fleets: pl.DataFrame, horizon: Horizon) -> pl.DataFrame:
    hours = pl.min_horizontal("max_hours", horizon.minutes / 60)
    return (
        trucks.join(fleets, on=["depot_id", "truck_type"])
        .sort("fleet", "truck_id")
        .select(
            pl.int_range(pl.len()).alias("truck"),
            "truck_id",
            "fleet",
            minutes=(hours * 60 + 1e-6).floor().cast(pl.Int64),
            cost_if_idle=hours * pl.col("idle_cost_per_h"),
        )
    )


def _compartments(tables: Frames) -> pl.DataFrame:
    columns = ("truck_type", "compartment", "capacity_l")
    whole = tables["truck_types"].join(tables["compartments"], on="truck_type", how="anti")
    parts = [tables["compartments"], whole.with_columns(compartment=pl.lit("1"))]
    return pl.concat(part.select(columns) for part in parts).sort(
        "truck_type", -pl.col("capacity_l"), "compartment"
    )


def _stock_l(stock: pl.DataFrame, tanks: pl.DataFrame, fleets: pl.DataFrame) -> NDArray[np.int64]:
    depots = fleets.select("depot", site_id="depot_id").unique()
    products = tanks.select("product", "product_id").unique()
    rows = stock.join(depots, on="site_id").join(products, on="product_id")
    litres = np.zeros((depots.height, products.height), np.int64)
    available_l = rows["available_l"].to_numpy().clip(max=_PLENTY_L)
    litres[rows["depot"].to_numpy(), rows["product"].to_numpy()] = available_l
    return litres


def _legs(
    tables: Frames, tanks: pl.DataFrame, stations: pl.DataFrame, fleets: pl.DataFrame
) -> pl.DataFrame:
    if tables["distances"].is_empty() and tables["routes"].is_empty():
        expected = "this table, or lanes from the depots to the stations"
        raise InputError([Fault("data/raw/distances.csv", expected)])
    pairs = fleets.join(stations, how="cross")
    truck = ("truck_type", "cost_per_km", "co2_kg_per_km")
    drives = pl.concat(
        [
            pairs.select(*truck, from_site="depot_id", to_site="site_id", is_loaded=True),
            pairs.select(*truck, from_site="site_id", to_site="depot_id", is_loaded=False),
        ]
    )
    with connect(tables={**tables, "tanks": tanks, "drives": drives}) as connection:
        legs: pl.DataFrame = connection.sql(read_sql("dispatch/legs.sql")).pl()
    return legs.select(
        pl.int_range(pl.len()).alias("leg"),
        pl.all(),
        minutes=whole_minutes(pl.col("hours")).clip(1),
    )


def unknown_risks(site_ids: pl.Series, risks: pl.Series) -> list[str]:
    """A notice of the sites reached by roads of unknown risk, if any road's risk is known."""
    if site_ids.is_empty() or not (risks > 0).any():
        return []
    sites = listed(site_ids.unique().sort())
    return [f"Roads of unknown risk count as the riskiest known, on the way to {sites}"]


def _one_way_returns(legs: pl.DataFrame, tables: Frames) -> list[str]:
    one_way = tables["route_legs"].join(tables["roads"].filter("one_way"), "road_id", how="semi")
    reversed_legs = legs.filter("is_reversed").join(one_way, ["lane_id", "route_id"], how="semi")
    if reversed_legs.is_empty():
        return []
    lanes = listed(reversed_legs["lane_id"].unique().sort())
    return [
        f"The way back is taken to be as long as the way out on {lanes}, "
        "though these use one-way roads; add a lane back for each"
    ]
