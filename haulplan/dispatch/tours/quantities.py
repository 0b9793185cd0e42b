"""The cheapest litres for a plan's visits, by linear programming, with the tours held fixed."""

import numpy as np
import polars as pl
from scipy.optimize import linprog
from scipy.sparse import coo_array, vstack

from haulplan.dispatch.problem import ROUNDING_L, Floats, Integers
from haulplan.dispatch.tours.drops import stowed
from haulplan.dispatch.tours.plan import Plan
from haulplan.dispatch.tours.search.layouts import Model


def best_litres(model: Model, plan: Plan, stock_l: Floats, seconds: float) -> Integers | None:
    """Each product keeps its compartments. None if holding is free, or there is no solution.

    The variables are the litres of each need up to and including each of its deliveries.
    """
    deliveries = plan.deliveries(model)
    rows = _with_room(model, deliveries).sort("need", "at", "row")
    need, at = rows["need"].to_numpy(), rows["at"].to_numpy()
    needs, horizon = model.needs[need], model.rules[0]["horizon"]
    rate = needs["holding"] - model.depot_holding[rows["depot"].to_numpy(), needs["product"]]
    if not rate.any() or model.rules[0]["full_loads"]:
        return None

    is_followed = np.append(need[1:] == need[:-1], False)
    follower = np.flatnonzero(is_followed)
    count, own = len(need), np.arange(len(need))
    given = coo_array(
        (
            np.r_[np.ones(count), -np.ones(len(follower))],
            (np.r_[own, follower + 1], np.r_[own, follower]),
        )
    ).tocsr()
    now_l = rows.select(pl.col("litres").cum_sum().over("need")).to_series().to_numpy()
    least_l = np.ceil(_curve(model, needs["first_least"], np.roll(at, -1)) - ROUNDING_L)
    least_l = np.minimum(np.where(is_followed, least_l, needs["final_l"]), now_l)
    most_l = np.floor(_curve(model, needs["first_most"], at) + ROUNDING_L)
    is_order = needs["deadline"] > 0
    bounds = np.where(is_order, now_l, [least_l, np.maximum(most_l, now_l)]).T

    trucks = model.trucks[rows["truck"].to_numpy()]
    limits = (
        (rows["sharing"], np.ones(count), rows["room_l"].to_numpy()),
        (rows["trip"], needs["density"], trucks["payload_kg"]),
        (rows["trip"], -np.ones(count), -trucks["min_load_l"]),
        (
            rows["depot"] * stock_l.shape[1] + rows["product"],
            np.ones(count),
            stock_l[rows["depot"], rows["product"]],
        ),
        (pl.Series(own), -np.ones(count), np.zeros(count)),
    )
    sums, rights = zip(*(_summed(*limit) for limit in limits), strict=True)
    costs = given.T @ (rate * (horizon - at))
    found = linprog(
        costs / np.abs(costs).max().clip(1e-30),
        vstack(sums) @ given,
        np.concatenate(rights),
        bounds=bounds,
        options={"time_limit": max(seconds, 0.1)},
    )
    if not found.success:
        return None
    litres = np.zeros_like(plan.litres)
    offset = need - model.customers["first_need"][rows["customer"].to_numpy()]
    litres[rows["row"].to_numpy(), offset] = given @ np.floor(found.x + 1e-6)
    return litres


def _with_room(model: Model, deliveries: pl.DataFrame) -> pl.DataFrame:
    """`sharing` numbers the deliveries that draw on the same compartments, which hold `room_l`."""
    key = ["trip", "position", "need"]
    holds = pl.DataFrame(
        list(stowed(model, deliveries)),
        dict.fromkeys([*key, "hold", "poured_l"], pl.Int64),
        orient="row",
    )
    trucks = model.trucks[deliveries["truck"].to_numpy()]
    rows = deliveries.with_columns(
        kind=trucks["kind"],
        alone=pl.when(pl.lit(pl.Series(trucks["has_flow_meter"] == 0))).then("need").otherwise(-1),
    ).with_columns(
        sharing=pl.struct("trip", "product", "alone", pl.col("position") * (pl.col("alone") >= 0))
        .rank("dense")
        .cast(pl.Int64)
    )
    used = rows.join(holds, on=key).select("sharing", "kind", "product", "hold").unique()
    room_l = model.subset_l[used["kind"], used["product"], 1 << used["hold"].to_numpy()]
    return rows.join(
        used.with_columns(room_l=room_l).group_by("sharing").agg(pl.sum("room_l")), on="sharing"
    )


def _curve(model: Model, first: Integers, minute: Integers) -> Floats:
    """All curves are laid end to end, so that one interpolation serves them all."""
    knots, span = model.knots, model.rules[0]["horizon"] + 1
    curve = np.cumsum(knots["minute"] == 0)
    return np.asarray(
        np.interp(curve[first] * span + minute, curve * span + knots["minute"], knots["litres"])
    )


def _summed(groups: pl.Series, weights: Floats, limits: Floats) -> tuple[coo_array, Floats]:
    _, first, group = np.unique(groups.to_numpy(), return_index=True, return_inverse=True)
    return coo_array((weights, (group, np.arange(len(group))))), limits[first]
