"""Tanks and orders in one form: the least and the most that may have arrived by each minute."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from haulplan.dispatch.horizon import Horizon
from haulplan.dispatch.inputs import TANK
from haulplan.dispatch.problem import ROUNDING_L, Floats, Problem
from haulplan.errors import InfeasibleError

_STRAIGHT_L = 1e-8


@dataclass(frozen=True)
class Needs:
    rows: pl.DataFrame
    """Sorted by `customer`. Each has a `tank` or an `order_id`."""
    knots: pl.DataFrame


def timed_orders(orders: pl.DataFrame, fixed: pl.DataFrame, horizon: Horizon) -> pl.DataFrame:
    """The orders with their minutes, and with the litres that dispatched trips leave."""
    served = fixed.group_by("order_id").agg(served_l=pl.sum("volume_l"))
    left_l = pl.col("volume_l") - pl.col("served_l").fill_null(0)
    first = horizon.minute_of("earliest_at").ceil().fill_null(0)
    last = horizon.minute_of("latest_at").floor().fill_null(horizon.minutes)
    return (
        orders.join(served, on="order_id", how="left")
        .with_columns(
            left_l=left_l,
            first=first.clip(0).cast(pl.Int64),
            last=last.clip(upper_bound=horizon.minutes - 1).cast(pl.Int64),
            ready=horizon.minute_of("ready_at").ceil().fill_null(0).clip(0).cast(pl.Int64),
            is_outside=(first >= horizon.minutes) | (last < 0),
        )
        .sort("site_id", "ready", "first", "last", "order_id")
    )


def find_needs(problem: Problem, orders: pl.DataFrame, fixed: pl.DataFrame) -> Needs:
    horizon = problem.network.horizon.minutes
    tanks, curves = _tank_needs(problem, fixed)
    orders = _order_needs(orders.filter(pl.col("first") <= pl.col("last")), tanks, horizon)
    for first, last, litres in orders.select("first", "last", "final_l").rows():
        least = {0: 0, last: 0, last + 1: litres, horizon: litres}
        most = {0: 0, max(first - 1, 0): 0, first: litres, horizon: litres}
        curves += (np.array(sorted(corners.items()), float) for corners in (least, most))
    edges = np.cumsum([0, *map(len, curves)])
    rows = pl.concat([tanks, orders], how="diagonal_relaxed").with_columns(
        first_least=edges[:-1:2], first_most=edges[1::2], end_most=edges[2::2]
    )
    minute, litres = np.concatenate([np.zeros((0, 2)), *curves]).T
    slope = np.diff(litres, append=0) / np.diff(minute, append=0).clip(1)
    slope[edges[1:] - 1] = 0
    return Needs(rows, pl.DataFrame({"minute": minute, "litres": litres, "slope": slope}))


def _tank_needs(problem: Problem, fixed: pl.DataFrame) -> tuple[pl.DataFrame, list[Floats]]:
    tanks, horizon = problem.network.tanks, problem.network.horizon
    drops = fixed.filter(pl.col("minute") >= 0).join(tanks.select("tank", *TANK), on=TANK)
    drops_by_tank = drops.partition_by("tank", as_dict=True)
    capacity_l, final_l = problem.tank_column("capacity_l"), problem.final_l.copy()
    curves: list[Floats] = []
    for tank, drawn_l in enumerate(problem.drawn_l):
        least_l = drawn_l + problem.safety_l[tank] - problem.opening_l[tank]
        most_l = drawn_l + capacity_l[tank] - problem.opening_l[tank]
        if (own := drops_by_tank.get((tank,))) is not None:
            arriving_l = np.bincount(own["minute"], own["volume_l"], len(drawn_l))
            brought_l = arriving_l.cumsum()
            least_l = np.maximum.accumulate(least_l - brought_l + arriving_l)
            unsold_l = (least_l - problem.safety_l[tank]).clip(0)
            _refuse_overflow(own, most_l - brought_l - unsold_l, horizon)
            most_l = np.minimum.accumulate((most_l - brought_l)[::-1])[::-1]
            final_l[tank] -= int(brought_l[-1])
        final_l[tank] = max(final_l[tank], np.ceil(least_l[-1] - ROUNDING_L))
        curves += (_corners(least_l), _corners(most_l))
    usable_l = (capacity_l - problem.safety_l).clip(1)
    rows = tanks.select(
        "tank",
        *TANK,
        customer="station",
        holding="holding_cost_per_l_day",
        final_l=final_l,
        safety_l=problem.safety_l.astype(np.int64),
        usable_l=usable_l,
        drop_l=np.where(final_l > 0, np.minimum(final_l, usable_l), usable_l).astype(np.int64),
        minutes_per_l=horizon.minutes / problem.drawn_l[:, -1].clip(1),
        deadline=0,
        ready=0,
        first=0,
        last=horizon.minutes,
    )
    return rows, curves


def _corners(litres: Floats) -> Floats:
    is_corner = np.ones(len(litres), bool)
    is_corner[1:-1] = np.abs(np.diff(litres, 2)) > _STRAIGHT_L
    return np.column_stack([np.flatnonzero(is_corner), litres[is_corner]])


def _refuse_overflow(drops: pl.DataFrame, room_l: Floats, horizon: Horizon) -> None:
    for drop in drops.sort("minute").iter_rows(named=True):
        if (excess_l := -room_l[drop["minute"]]) > 1e-3:
            raise InfeasibleError(
                f"Dispatched trip {drop['trip_id']} would overfill {drop['site_id']}, "
                f"{drop['product_id']} by {np.ceil(excess_l):,.0f} l at "
                f"{horizon.in_words(drop['arrive_at'])}. Check the tank's opening_l, or take the "
                "trip out of dispatched_trips."
            )


def _order_needs(orders: pl.DataFrame, tanks: pl.DataFrame, horizon: int) -> pl.DataFrame:
    """A site's orders are one customer while their windows overlap, so they can share a stop."""
    is_apart = pl.col("first") > pl.col("last").cum_max().shift().over("site_id", "ready")
    litres = (pl.col("left_l") - ROUNDING_L).ceil().cast(pl.Int64)
    return orders.select(
        "order_id",
        *TANK,
        "left_l",
        "served_l",
        "ready",
        "first",
        "last",
        customer=is_apart.fill_null(True).cum_sum().cast(pl.Int64)
        + tanks["customer"].n_unique()
        - 1,
        holding=0.0,
        final_l=litres,
        safety_l=0,
        drop_l=litres,
        minutes_per_l=0.0,
        deadline=pl.col("last") + 1,
    )
