"""What a routing engine takes as its vehicles: whole trucks, or single trips.

An engine knows volumes, weights, windows and hours. Where nothing else binds, each truck is one
vehicle that may reload. Otherwise each trip is a vehicle that keeps its depots, its time between
the truck's other trips and its products' compartments. A `part` of a plan is one such vehicle.
"""

import numpy as np
import polars as pl

from haulplan.dispatch.problem import Integers
from haulplan.dispatch.tours.drops import stowed
from haulplan.dispatch.tours.plan import IS_VISIT, Plan
from haulplan.dispatch.tours.search.layouts import NEVER, Model


def is_plain(model: Model) -> bool:
    """Whether an engine that routes whole trucks sees every rule that is likely to bind."""
    rules, trucks = model.rules[0], model.trucks
    has_hours = (trucks["minutes"] < rules["horizon"]) & (trucks["max_trips"] > 1)
    is_timed = rules["has_bays"] or rules["break_after"] < NEVER or len(model.periods) > 1
    return not (
        is_timed
        or has_hours.any()
        or rules["has_minimum_loads"]
        or model.customers["spacing"].any()
        or model.subset_l.shape[1] > 1
        or not trucks["has_flow_meter"].all()
        or (trucks["daily_minutes"] < NEVER).any()
    )


def trucks_as_vehicles(model: Model, nodes: pl.DataFrame) -> pl.DataFrame:
    """A truck that first drives to another depot is taken to start there, once it can load."""
    horizon, place = int(model.rules[0]["horizon"]), pl.col("place")
    return (
        nodes.group_by("part", maintain_order=True)
        .agg(
            pl.first("truck"),
            start=pl.when(pl.len() > 2).then(place.get(1)).otherwise(place.first()),
            end=place.last(),
            early=pl.first("early") + pl.when(pl.len() > 2).then(pl.col("gap").get(1)).otherwise(0),
        )
        .with_columns(
            shift=0,
            start_by=horizon,
            late=horizon,
            longest=model.trucks["minutes"],
            reloads=model.trucks["max_trips"] - 1,
        )
        .filter(pl.col("reloads") >= 0)
    )


def trips_as_vehicles(model: Model, nodes: pl.DataFrame) -> pl.DataFrame:
    """Each trip may spread into half of the truck's free time on either side."""
    trips = (
        nodes.with_columns(
            returns=pl.col("at") + pl.col("gap").shift(-1),
            end=pl.col("place").shift(-1),
            rest=pl.col("rest").shift(-1),
        )
        .group_by("part", maintain_order=True)
        .agg(
            pl.first("truck", "shift", "early", "late", "at", "return_by", "position"),
            pl.last("returns", "end", "rest"),
            start=pl.first("place"),
            stops=pl.len() - 1,
        )
        .with_columns(worked=(pl.col("returns") - pl.col("at")) * (pl.col("stops") > 0))
    )
    trips = trips.with_columns(hours=model.trucks["minutes"][trips["truck"].to_numpy()])
    horizon, rest = int(model.rules[0]["horizon"]), pl.col("rest")
    is_last, is_first = pl.col("stops").shift(-1) == 0, pl.col("stops").shift() == 0
    handoff = (pl.col("returns") + rest + pl.col("at").shift(-1)) // 2
    free_from = (
        pl.when(is_first)
        .then(pl.col("early").shift() + pl.col("returns").shift() - pl.col("at").shift())
        .otherwise(handoff.shift())
    )
    spare = (pl.col("hours") - pl.sum("worked").over("truck")) // (pl.col("stops") > 0).sum().over(
        "truck"
    ).clip(1)
    late = pl.min_horizontal("return_by", pl.when(is_last).then(horizon).otherwise(handoff - rest))
    return trips.with_columns(
        early=pl.max_horizontal("early", free_from),
        start_by=pl.min_horizontal("late", late),
        late=late,
        longest=pl.col("worked") + spare.clip(0, int(model.rules[0]["max_wait"])),
        reloads=0,
    ).filter(pl.col("stops") > 0)


def nearest_parts(
    model: Model,
    nodes: pl.DataFrame,
    parts: pl.DataFrame,
    most_visits: int,
    random: np.random.Generator,
) -> pl.DataFrame:
    """Near in space and in time, where a day apart counts as much as an ordinary trip."""
    visits = nodes.filter(IS_VISIT)
    centre = visits.row(int(random.integers(visits.height)), named=True)
    cost = model.links["cost"][:, :, centre["place"]].min(axis=(0, 1))[visits["place"].to_numpy()]
    apart = visits.with_columns(apart=(pl.col("at") - centre["at"]).abs() / 1440 + cost)
    ranked = apart.group_by("part").agg(pl.min("apart"), pl.len()).sort("apart", "part")
    beyond = ranked.filter(pl.col("len").cum_sum().shift(fill_value=0) >= most_visits)
    return parts.join(beyond, on="part", how="anti", maintain_order="left")


def loads_and_capacities(
    model: Model, plan: Plan, locations: pl.DataFrame, parts: pl.DataFrame, whole_trucks: bool
) -> tuple[Integers, Integers]:
    """By location and by vehicle: the litres of each product, the weight and the stops."""
    deliveries, trucks = plan.deliveries(model), model.trucks[parts["truck"].to_numpy()]
    by_node = np.zeros((plan.nodes.height, model.subset_l.shape[1] + 2))
    row, litres = deliveries["row"].to_numpy(), deliveries["litres"].to_numpy()
    np.add.at(by_node, (row, deliveries["product"].to_numpy()), litres)
    np.add.at(by_node[:, -2], row, litres * model.needs["density"][deliveries["need"].to_numpy()])
    by_node[row, -1] = 1
    loads = by_node[locations["row"].to_numpy()].astype(np.int64)
    room_l = (
        model.subset_l[trucks["kind"]].max(axis=2)
        if whole_trucks
        else _held_room_l(model, deliveries, parts)
    )
    stops = np.full(len(trucks), model.rules[0]["max_stops"])
    capacities = np.column_stack([room_l, trucks["payload_kg"], stops]).astype(np.int64)
    can_bind = loads.sum(axis=0) > capacities.min(axis=0)
    can_bind[0] = True
    return loads[:, can_bind], capacities[:, can_bind]


def _held_room_l(model: Model, deliveries: pl.DataFrame, parts: pl.DataFrame) -> Integers:
    """Empty compartments go to the trip's first product."""
    vehicle = {trip: number for number, trip in enumerate(parts["part"])}
    trucks = model.trucks[parts["truck"].to_numpy()]
    masks = np.zeros((parts.height, model.subset_l.shape[1]), np.int64)
    for trip, _, need, hold, _ in stowed(
        model, deliveries.filter(pl.col("trip").is_in(list(vehicle)))
    ):
        masks[vehicle[trip], model.needs["product"][need]] |= 1 << hold
    masks[np.arange(len(masks)), (masks > 0).argmax(axis=1)] |= (
        (1 << trucks["compartments"]) - 1 - masks.sum(axis=1)
    )
    return np.asarray(model.subset_l[trucks["kind"][:, None], np.arange(masks.shape[1]), masks])
