"""Seeded distributors for the deliveries benchmark, in the manner of the deliveries-week case."""

import datetime

import numpy as np
import polars as pl

START = datetime.datetime(2027, 3, 1)
DAYS = 7
PRODUCTS = ("regular", "super")
_SHIFT_SHARES = (0.12, 0.5, 0.38)
_KM_PER_H = 45
_TYPES = {"rigid": (8000, 6000, 4000), "trailer": (12000, 8000, 7000, 5000)}


def distributor(
    stations: int, depots: int, trucks: int, seed: int = 0, neighbours: int = 0
) -> dict[str, pl.DataFrame]:
    """`distances` lead from every depot to every station, and from each to so many `neighbours`."""
    random = np.random.default_rng(seed)
    names = [f"s{n}" for n in range(stations)]
    depot_ids = [f"d{n}" for n in range(depots)]
    tanks = pl.DataFrame(
        {
            "site_id": np.repeat(names, 2),
            "product_id": PRODUCTS * stations,
            "capacity_l": (60_000, 20_000) * stations,
            "safety_l": (6000, 2000) * stations,
            "share": random.uniform(0.4, 0.8, 2 * stations),
            "daily_l": random.uniform((6000, 1500), (14_000, 3000), (stations, 2)).ravel(),
        }
    ).with_columns(opening_l=(pl.col("share") * pl.col("capacity_l")).round())
    stock = tanks.group_by("product_id").agg(available_l=pl.sum("daily_l") * DAYS * 1.1 / depots)
    return {
        "products": pl.DataFrame({"product_id": PRODUCTS, "density_kg_per_l": (0.74, 0.75)}),
        "sites": pl.DataFrame(
            [(d, "depot", 0.75) for d in depot_ids] + [(s, "station", 0.5) for s in names],
            ["site_id", "kind", "handling_h"],
            orient="row",
        ),
        "tanks": tanks.drop("share", "daily_l").with_columns(holding_cost_per_l_day=0.0002),
        "tank_demand": _demand(tanks),
        "depot_stock": pl.DataFrame({"site_id": depot_ids}).join(stock, how="cross"),
        "delivery_windows": pl.DataFrame(
            [(s, "22:00", "06:00") for s in names[::6]]
            + [(s, "06:00", "18:00") for s in names[3::6]],
            ["site_id", "opens", "closes"],
            orient="row",
        ),
        "distances": _distances(depot_ids, names, neighbours, random),
        **_fleet(depot_ids, trucks),
    }


def _demand(tanks: pl.DataFrame) -> pl.DataFrame:
    starts = [START + datetime.timedelta(hours=8 * shift) for shift in range(3 * DAYS)]
    shifts = pl.DataFrame({"starts_at": starts, "of_day": _SHIFT_SHARES * DAYS})
    return tanks.join(shifts, how="cross").select(
        "site_id",
        "product_id",
        "starts_at",
        ends_at=pl.col("starts_at") + pl.duration(hours=8),
        volume_l=(pl.col("daily_l") * pl.col("of_day")).round(),
    )


def _distances(
    depots: list[str], stations: list[str], neighbours: int, random: np.random.Generator
) -> pl.DataFrame:
    side_km = 80 * np.sqrt(len(depots))
    places = random.uniform(0, side_km, (len(stations), 2))
    homes = random.uniform(0.15 * side_km, 0.85 * side_km, (len(depots), 2))
    apart = np.linalg.norm(places[:, None] - places, axis=2)
    nearest = apart.argsort()[:, 1 : neighbours + 1]
    straight = (
        np.linalg.norm(homes[:, None] - places, axis=2),
        np.take_along_axis(apart, nearest, 1),
    )
    km = 2 + 1.25 * np.concatenate([part.ravel() for part in straight])
    return pl.DataFrame(
        {
            "from_site": np.r_[
                np.repeat(depots, len(stations)), np.repeat(stations, nearest.shape[1])
            ],
            "to_site": np.r_[stations * len(depots), np.array(stations)[nearest.ravel()]],
            "length_km": km.round(1),
            "hours": (km / _KM_PER_H).round(3),
            "risk": (km * random.uniform(3e-5, 3e-4, km.size)).round(6),
        }
    )


def _fleet(depots: list[str], trucks: int) -> dict[str, pl.DataFrame]:
    kinds = ("trailer", "rigid")
    return {
        "truck_types": pl.DataFrame(
            {
                "truck_type": list(_TYPES),
                "capacity_l": [sum(sizes) for sizes in _TYPES.values()],
                "cost_per_km": (1.3, 1.8),
                "risk_per_trip": (0.001, 0.002),
                "co2_kg_per_km": (0.7, 1.0),
            }
        ),
        "compartments": pl.DataFrame(
            [(kind, str(n), size) for kind in _TYPES for n, size in enumerate(_TYPES[kind], 1)],
            ["truck_type", "compartment", "capacity_l"],
            orient="row",
        ),
        "trucks": pl.DataFrame(
            [
                (f"t{n}", kinds[n // len(depots) % 2], depots[n % len(depots)], 84)
                for n in range(trucks)
            ],
            ["truck_id", "truck_type", "depot_id", "max_hours"],
            orient="row",
        ),
    }
