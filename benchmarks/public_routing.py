"""Public routing instances as haulplan's tables, and plans costed again by each set's own rules."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
import vrplib

START = datetime.datetime(2027, 3, 1, tzinfo=datetime.UTC)
_MOST_MINUTES = 62 * 1440

Tables = Mapping[str, pl.DataFrame]


@dataclass(frozen=True)
class Instance:
    tables: Tables
    settings: dict[str, Any]
    """The `[deliveries]` section."""
    cost_of: Callable[[Tables], float]
    """Raises ValueError if the plan breaks one of the set's rules."""
    best_known: float | None


def require(holds: object, rule: str) -> None:
    if not holds:
        raise ValueError(f"The plan breaks the set's rule that {rule}.")


def _at(minutes: Any) -> pl.Series:
    offsets = pl.Series(np.asarray(minutes).round().astype(np.int64) * 60_000_000)
    return (offsets + int(START.timestamp()) * 10**6).cast(pl.Datetime("us", "UTC"))


def _ids(numbers: Any) -> pl.Series:
    return pl.Series(np.asarray(numbers)).cast(pl.String)


def _distances(km: Any, minutes: Any) -> pl.DataFrame:
    starts, ends = np.nonzero(~np.eye(len(km), dtype=bool))
    return pl.DataFrame(
        {
            "from_site": _ids(starts),
            "to_site": _ids(ends),
            "length_km": km[starts, ends],
            "hours": minutes[starts, ends] / 60,
        }
    )


def _sites(depots: int, handling_minutes: Any) -> pl.DataFrame:
    count = len(handling_minutes)
    kinds = ["depot"] * depots + ["customer"] * (count - depots)
    return pl.DataFrame(
        {
            "site_id": _ids(range(count)),
            "kind": kinds,
            "handling_h": np.array(handling_minutes) / 60,
        }
    )


def _settings(minutes: float, **more: Any) -> dict[str, Any]:
    common = {"start": START, "max_stops": 1000, "end_cover_days": 0, "weights": {"cost": 1}}
    return common | {"days": minutes / 1440} | more


def _euclidean(points: Any) -> Any:
    return np.linalg.norm(points[:, None] - points, axis=2)


def _trips(plan: Tables) -> list[dict[str, Any]]:
    """In order of time, each with its stops and what each gets."""
    stops = (
        plan["drops"]
        .group_by("trip_id", "seq")
        .agg(pl.first("site_id").cast(pl.Int64), pl.first("arrive_at"), pl.sum("volume_l"))
        .sort("trip_id", "seq")
        .group_by("trip_id")
        .agg("site_id", "volume_l", "arrive_at")
    )
    return plan["trips"].join(stops, on="trip_id", how="left").sort("load_at").to_dicts()


def inventory_routing(file: Path) -> Instance:
    """A period is a day. Sites open for one minute of it, a minute after loading can first end,
    and sell afterwards. Driving takes no time, so each truck makes one trip a period."""
    header, depot, *rows = (line.split() for line in file.read_text().splitlines() if line.strip())
    nodes, periods, capacity, vehicles = map(int, header)
    _, *depot_at, depot_start, production, depot_holding = map(float, depot)
    table = np.array(rows, float)
    start, most, least, demand, holding = table[:, 3:].T
    km = np.floor(_euclidean(np.vstack([depot_at, table[:, 1:3]])) + 0.5)
    customers = pl.DataFrame({"site_id": _ids(range(1, nodes)), "product_id": "p"})
    days = pl.DataFrame(
        {
            "starts_at": _at(1440 * np.arange(periods) + 60),
            "ends_at": _at(1440 * np.arange(periods) + 120),
        }
    )
    tables = {
        "sites": _sites(1, [1] + [0] * (nodes - 1)),
        "tanks": customers.with_columns(
            capacity_l=most, opening_l=start, safety_l=least, holding_cost_per_l_day=holding
        ),
        "tank_demand": customers.with_columns(volume_l=demand).join(days, how="cross"),
        "delivery_windows": customers.select(
            "site_id", opens=pl.lit("00:01"), closes=pl.lit("00:02")
        ),
        "depot_stock": pl.DataFrame(
            {
                "site_id": "0",
                "product_id": "p",
                "available_l": depot_start + periods * production,
                "holding_cost_per_l_day": depot_holding,
            }
        ),
        "truck_types": pl.DataFrame({"truck_type": "t", "capacity_l": capacity, "cost_per_km": 1}),
        "trucks": pl.DataFrame(
            {"truck_id": _ids(range(vehicles)), "truck_type": "t", "depot_id": "0"}
        ),
        "distances": _distances(km, np.zeros_like(km)),
    }

    def cost_of(plan: Tables) -> float:
        brought, cost, used = np.zeros((periods, nodes)), 0.0, set()
        for trip in _trips(plan):
            (period,) = {(at - START).days for at in trip["arrive_at"]}
            sites = trip["site_id"]
            require((period, trip["truck_id"]) not in used, "a vehicle makes one trip a period")
            require(sum(trip["volume_l"]) <= capacity, "a load fits its vehicle")
            is_once = len(set(sites)) == len(sites) and not brought[period, sites].any()
            require(is_once, "a customer gets one delivery a period")
            used.add((period, trip["truck_id"]))
            brought[period, sites] = trip["volume_l"]
            cost += km[[0, *sites], [*sites, 0]].sum()
        ends = start + (brought[:, 1:] - demand).cumsum(axis=0)
        at_depot = depot_start + (production - brought.sum(axis=1)).cumsum()
        require((ends + demand <= most).all() and (ends >= least).all(), "stock keeps its limits")
        require((at_depot >= production).all(), "the depot ships only what it has")
        return float(cost + (ends @ holding).sum() + depot_holding * at_depot.sum())

    bounds = file.with_name("bounds.txt")
    lines = bounds.read_text().splitlines() if bounds.exists() else []
    known = {fields[0]: float(fields[-1]) for fields in map(str.split, lines) if fields}
    return Instance(tables, _settings(1440 * periods + 1), cost_of, known.get(file.stem))


def time_windows(file: Path) -> Instance:
    """Multi-trip or multi-depot. A unit of time is as many whole minutes as the horizon allows."""
    data = vrplib.read_instance(file)
    is_multi_trip, depots = "release_time" in data, len(data["depot"])
    exact = _euclidean(data["node_coord"])
    scale = 10 if is_multi_trip else 1000
    units = np.floor(exact * scale) if is_multi_trip else np.round(exact * scale)
    early, late = data["time_window"].T
    nodes, vehicles, capacity = len(early), data["vehicles"], data["capacity"]
    service = np.broadcast_to(data["service_time"], nodes) * (np.arange(nodes) >= depots)
    release, longest = data.get("release_time", np.zeros(nodes)), data.get("vehicles_max_duration")
    homes = data.get("vehicles_depot", np.ones(vehicles, int)) - 1
    minutes = int(_MOST_MINUTES / late[0]) // 10 * 10
    clients = slice(depots, None)
    tables = {
        "sites": _sites(depots, service * minutes),
        "orders": pl.DataFrame(
            {
                "order_id": _ids(range(depots, nodes)),
                "site_id": _ids(range(depots, nodes)),
                "product_id": "p",
                "volume_l": data["demand"][clients],
                "earliest_at": _at(early[clients] * minutes),
                "latest_at": _at(late[clients] * minutes),
                "ready_at": _at(release[clients] * minutes),
            }
        ),
        "depot_stock": pl.DataFrame(
            {"site_id": _ids(range(depots)), "product_id": "p", "available_l": 1e9}
        ),
        "truck_types": pl.DataFrame({"truck_type": "t", "capacity_l": capacity, "cost_per_km": 1}),
        "trucks": pl.DataFrame(
            {"truck_id": _ids(range(vehicles)), "truck_type": "t", "depot_id": _ids(homes)}
            | ({} if is_multi_trip else {"max_trips": 1})
            | ({"max_hours": longest * minutes / 60} if longest else {})
        ),
        "distances": _distances(units / scale, units / scale * minutes),
    }

    def cost_of(plan: Tables) -> float:
        clock, cost, served = dict.fromkeys(range(vehicles), 0.0), 0.0, []
        for trip in _trips(plan):
            vehicle, sites = int(trip["truck_id"]), trip["site_id"]
            home, leaves = (
                homes[vehicle],
                (trip["depart_at"] - START).total_seconds() / 60 / minutes,
            )
            require(
                trip["depot_id"] == trip["end_depot_id"] == str(home), "a vehicle keeps its depot"
            )
            require(is_multi_trip or not clock[vehicle], "a vehicle makes one trip")
            require(data["demand"][sites].sum() <= capacity, "a load fits its vehicle")
            now = leaves = max(leaves, clock[vehicle], release[sites].max())
            for last, site in zip([home, *sites], [*sites, home], strict=True):
                now = max(now + service[last] + units[last, site] / scale, early[site])
                require(now <= late[site] + 1e-6, "service starts within its window")
                cost += units[last, site]
            require(not longest or now - leaves <= longest + 1e-6, "a route keeps its duration")
            clock[vehicle] = now
            served += sites
        require(sorted(served) == list(range(depots, nodes)), "each client is served once")
        return cost

    solution = file.with_suffix(".sol")
    best = vrplib.read_solution(solution)["cost"] if solution.exists() else None
    settings = _settings(late[0] * minutes, home_depot_only=True, max_wait_h=1500)
    return Instance(tables, settings, cost_of, best)


def petrol_stations(file: Path) -> Instance:
    """A station's orders are different products. No flow meters, and one trip for each truck."""
    sections: dict[str, list[list[float]]] = {}
    for line in file.read_text().splitlines():
        if line[:1].isalpha():
            rows = sections.setdefault(line.strip(), [])
        elif line.strip():
            rows.append([float(field) for field in line.replace(",", " ").split()])
    km, fleet = np.array(sections["DISTANCE_SECTION"])[:, 1:], sections["VEHICLE_SECTION"]
    orders = pl.DataFrame(
        [
            (f"{site}-{number}", str(site), f"p{number}", litres)
            for site, (_, *volumes) in enumerate(sections["DEMAND_SECTION"])
            for number, litres in enumerate(volumes)
            if litres
        ],
        ["order_id", "site_id", "product_id", "volume_l"],
        orient="row",
    )
    types = list(dict.fromkeys(map(tuple, fleet)))
    tables = {
        "sites": _sites(1, np.zeros(len(km))),
        "orders": orders,
        "depot_stock": orders.select(
            pl.col("product_id").unique(), site_id=pl.lit("0"), available_l=1e9
        ),
        "truck_types": pl.DataFrame(
            {
                "truck_type": _ids(range(len(types))),
                "capacity_l": list(map(sum, types)),
                "cost_per_km": 1,
                "has_flow_meter": False,
            }
        ),
        "compartments": pl.DataFrame(
            [
                (str(t), str(c), size)
                for t, sizes in enumerate(types)
                for c, size in enumerate(sizes)
            ],
            ["truck_type", "compartment", "capacity_l"],
            orient="row",
        ),
        "trucks": pl.DataFrame(
            {
                "truck_id": _ids(range(len(fleet))),
                "truck_type": _ids([types.index(tuple(f)) for f in fleet]),
                "depot_id": "0",
                "max_trips": 1,
            }
        ),
        "distances": _distances(km, km),
    }

    def cost_of(plan: Tables) -> float:
        drops = plan["drops"].join(plan["trips"], on="trip_id")
        require(plan["trips"]["truck_id"].is_unique().all(), "a truck makes one trip")
        require(
            drops.select("trip_id", "compartment").is_unique().all(), "orders share no compartment"
        )
        for truck, compartment, litres in drops.select(
            "truck_id", "compartment", "volume_l"
        ).rows():
            require(
                litres <= fleet[int(truck)][int(compartment)], "a compartment is not overfilled"
            )
        served = drops.group_by("order_id", "site_id", "trip_id").agg(pl.sum("volume_l"))
        is_whole = (
            served.join(orders, on=["order_id", "site_id", "volume_l"]).height == orders.height
        )
        require(is_whole, "each order arrives whole")
        return float(
            sum(km[[0, *trip["site_id"]], [*trip["site_id"], 0]].sum() for trip in _trips(plan))
        )

    words = next((line.split() for line in sections if "Best known" in line), None)
    return Instance(tables, _settings(7 * 1440), cost_of, float(words[-1]) if words else None)
