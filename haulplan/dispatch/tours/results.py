"""A plan of tours as tables and totals, together with the dispatched trips."""

import numpy as np
import polars as pl

from haulplan.dispatch.horizon import MINUTES_PER_DAY
from haulplan.dispatch.inputs import TANK
from haulplan.dispatch.stock import Stock, simulate
from haulplan.dispatch.summary import plan_summary
from haulplan.dispatch.tours.case import Case
from haulplan.dispatch.tours.drops import drops_of
from haulplan.dispatch.tours.plan import Plan
from haulplan.dispatch.tours.road_ways import roads_driven
from haulplan.dispatch.tours.search.layouts import Model
from haulplan.dispatch.tours.tables import PLAN_TABLES
from haulplan.dispatch.tours.timetable import breaks_of, legs_of, timed_nodes, trips_of
from haulplan.stage import Frames


def plan_tables(case: Case, model: Model, plan: Plan) -> dict[str, pl.DataFrame]:
    legs = legs_of(case, plan, timed_nodes(plan))
    trips = trips_of(case, legs)
    legs = legs.join(trips.select("trip", "trip_id"), on="trip", maintain_order="left")
    rules = model.rules[0]
    planned = {
        "trips": trips,
        "trip_legs": legs,
        "drops": drops_of(case, model, plan.deliveries(model), legs),
        "trip_roads": roads_driven(legs, case.roads),
        "driver_breaks": breaks_of(
            case, legs, int(rules["break_after"]), int(rules["break_minutes"])
        ),
    }
    return {
        table.name: pl.concat(
            table.conform(part[table.name]) for part in (case.dispatched.tables, planned)
        ).sort(table.key)
        for table in PLAN_TABLES
    }


def stock_under(case: Case, drops: pl.DataFrame) -> Stock:
    network = case.problem.network
    made = (
        drops.join(network.tanks.select("tank", *TANK), on=TANK)
        .select("tank", network.horizon.minute_of("arrive_at").cast(pl.Int64), "volume_l")
        .filter(pl.col("arrive_at") >= 0)
    )
    return simulate(case.problem, *(column.to_numpy() for column in made))


def depot_holding_cost(case: Case, tables: Frames) -> float:
    """Stock costs at its depot's rate until it is dropped."""
    horizon, rate = case.problem.network.horizon, pl.col("holding_cost_per_l_day")
    gone_minutes = horizon.minutes - horizon.minute_of("arrive_at")
    saved = (
        tables["drops"]
        .join(tables["trips"].filter(pl.col("load_at") >= horizon.start), on="trip_id")
        .join(case.stocks, left_on=["depot_id", "product_id"], right_on=TANK)
        .select((rate * pl.col("volume_l") * gone_minutes).sum())
    )
    untouched = case.stocks.select((rate * pl.col("available_l") * horizon.minutes).sum())
    return float(untouched.item() - saved.item()) / MINUTES_PER_DAY


def tours_summary(case: Case, stock: Stock, tables: Frames) -> dict[str, float]:
    waits = tables["trip_legs"].group_by("trip_id").agg(pl.sum("wait_h"))
    busy_h = (pl.col("return_at") - pl.col("load_at")).dt.total_minutes() / 60 - pl.col("wait_h")
    trips = (
        tables["trips"]
        .join(waits, on="trip_id", maintain_order="left")
        .join(
            case.trucks.select("truck_id", "idle_cost_per_h"), on="truck_id", maintain_order="left"
        )
        .with_columns(idle_saved=pl.min_horizontal("cost", pl.col("idle_cost_per_h") * busy_h))
    )
    summary, at_depots = plan_summary(stock, {"trips": trips}), depot_holding_cost(case, tables)
    in_plan = tables["drops"].filter(pl.col("arrive_at") >= case.problem.network.horizon.start)
    added = {
        "cost": at_depots,
        "holding_cost": at_depots,
        "co2_kg": case.ordered_co2_kg,
        "product_co2_kg": case.ordered_co2_kg,
        "demand_l": case.ordered_l,
    }
    summary |= {name: summary[name] + amount for name, amount in added.items()}
    return summary | {"delivered_l": float(np.sum(in_plan["volume_l"].to_numpy()))}
