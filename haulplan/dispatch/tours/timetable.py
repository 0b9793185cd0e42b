"""A plan's trips, legs and breaks on the clock."""

import numpy as np
import polars as pl

from haulplan.dispatch.tours.case import Case
from haulplan.dispatch.tours.plan import IS_VISIT, Plan


def timed_nodes(plan: Plan) -> pl.DataFrame:
    """The search times every trip as late as it can go. One with no holding cost to save by that
    is moved as early as it can go instead, which leaves its slack for delays."""
    at = pl.col("at")
    nodes = plan.nodes.with_columns(
        returns=(at + pl.col("gap").shift(-1)), next_rest=pl.col("rest").shift(-1)
    )
    trips = nodes.group_by("trip", maintain_order=True).agg(
        pl.first("position", "at"),
        is_late=pl.col("holding").filter(IS_VISIT).sum() > 0,
        room=pl.min_horizontal(
            (at - pl.col("early")).min(), at.first() - pl.col("ready").filter(IS_VISIT).max()
        ),
        free_at=(pl.col("returns") + pl.col("next_rest")).last(),
    )
    advances, free_at = [], 0
    for _, position, starts, is_late, room, ends in trips.rows():
        advances.append(0 if is_late else min(room, starts - (free_at if position else 0)))
        free_at = (ends or 0) - advances[-1]
    return plan.nodes.with_columns(at - np.array(advances)[plan.nodes["trip"].to_numpy() - 1])


def legs_of(case: Case, plan: Plan, nodes: pl.DataFrame) -> pl.DataFrame:
    """One row per leg, with its way. A truck that stays where it is makes none."""

    def last(column: str) -> pl.Expr:
        return pl.col(column).shift()

    site_id = case.places["site_id"]
    legs = (
        nodes.select(
            *("truck", "position", "driven", "pause", "rest"),
            trip=last("trip"),
            from_place=last("place"),
            to_place="place",
            shift_number=last("shift"),
            loads=last("at"),
            departs=last("at") + last("handling"),
            drive_ends=last("at") + pl.col("gap"),
            arrives=pl.when(IS_VISIT).then("at").otherwise(last("at") + pl.col("gap")),
        )
        .filter(
            pl.col("position") > 0,
            pl.col("from_place").ne(pl.col("to_place")) | (pl.col("position") > 1),
        )
        .join(case.trucks.select("truck", "truck_id", "kind"), on="truck", maintain_order="left")
        .with_row_index("leg")
    )
    legs = case.ways.taken(legs, plan.prices).sort("leg")
    instant = case.problem.network.horizon.instant
    return legs.with_columns(
        seq=pl.int_range(1, pl.len() + 1).over("trip"),
        from_site=site_id[legs["from_place"]],
        to_site=site_id[legs["to_place"]],
        shift=pl.when(pl.col("shift").is_not_null()).then(case.shift_names[legs["departs"]]),
        depart_at=instant(pl.col("departs")),
        arrive_at=instant(pl.col("arrives")),
        wait_h=(pl.col("arrives") - pl.col("drive_ends")) / 60,
    )


def trips_of(case: Case, legs: pl.DataFrame) -> pl.DataFrame:
    """Numbered in order of loading. A trip of one leg is an empty drive to another depot."""
    instant = case.problem.network.horizon.instant
    trips = (
        legs.group_by("trip")
        .agg(
            pl.first("truck", "truck_id", "kind", "loads", "depart_at"),
            pl.sum("length_km", "cost", "risk", "co2_kg"),
            depot_id=pl.first("from_site"),
            end_depot_id=pl.last("to_site"),
            return_at=pl.last("arrive_at"),
            is_loaded=pl.len() > 1,
        )
        .join(case.ways.kinds.select("kind", "risk_per_trip"), on="kind")
        .sort("loads", "truck", "trip")
    )
    reserved = case.dispatched.reserved_ids
    count = trips.height + len(reserved)
    ids = "T" + pl.int_range(1, count + 1, eager=True).cast(pl.String).str.zfill(len(str(count)))
    return trips.with_columns(
        trip_id=ids.filter(~ids.is_in(reserved)).head(trips.height),
        load_at=instant(pl.col("loads")),
        risk=pl.col("risk") + pl.col("risk_per_trip") * pl.col("is_loaded"),
        is_dispatched=False,
    )


def breaks_of(case: Case, legs: pl.DataFrame, after_minutes: int, minutes: int) -> pl.DataFrame:
    """`legs` has `trip_id`."""
    number = pl.col("number")
    on_road = (
        legs.filter(pl.col("pause") > 0)
        .with_columns(number=pl.int_ranges(pl.col("pause") // minutes))
        .explode("number")
        .select(
            "truck_id",
            "trip_id",
            kind=pl.lit("road"),
            starts=pl.col("departs")
            - pl.col("driven")
            + (number + 1) * after_minutes
            + number * minutes,
        )
    )
    at_depot = (
        legs.with_columns(pl.col("trip_id").shift(-1))
        .filter(pl.col("rest") > 0)
        .select("truck_id", "trip_id", kind=pl.lit("depot"), starts="arrives")
    )
    instant = case.problem.network.horizon.instant
    return pl.concat([on_road, at_depot]).with_columns(
        starts_at=instant(pl.col("starts")), ends_at=instant(pl.col("starts") + minutes)
    )
