"""Wording where a plan falls short: which tank, order or truck, by how much, and why."""

from typing import Any

import polars as pl

from haulplan.deliveries.planners import NightPlanner
from haulplan.dispatch.outputs import LIMITS
from haulplan.dispatch.tours.tables import ORDER_REASONS
from haulplan.errors import InfeasibleError
from haulplan.text import counted, listed

_MOST_SHOWN = 12


def no_plan(
    planner: NightPlanner[Any], shortages: pl.DataFrame, is_certain: bool
) -> InfeasibleError:
    lines = [verdict(shortages, is_certain), *shortage_lines(planner, shortages)]
    advice = "Set deliveries.allow_shortages = true to publish that plan with a shortages table."
    return InfeasibleError("\n  ".join(lines) + "\n" + advice)


def verdict(shortages: pl.DataFrame, is_certain: bool) -> str:
    opening = (
        "No plan can meet the demand."
        if is_certain
        else "The search found no plan that meets the demand, though one may exist: "
        "try another seed, or a longer deliveries.time_limit_s."
    )
    return (
        f"{opening} The best plan found leaves {counted(shortages.height, 'tank')} "
        f"{_litres(float(shortages['short_l'].sum()))} short:"
    )


def shortage_lines(planner: NightPlanner[Any], shortages: pl.DataFrame) -> list[str]:
    horizon, lines = planner.problem.network.horizon, []
    worst_first = shortages.sort(
        ~pl.col("is_certain"), "dry_at", "short_at", "tank", nulls_last=True
    )
    for row in worst_first.head(_MOST_SHOWN).iter_rows(named=True):
        is_at_end = row["short_at"] == horizon.end
        event = "misses its end cover" if is_at_end else "falls below safety stock"
        event += f" at {horizon.in_words(row['short_at'])}"
        if row["dry_at"]:
            event += f" and runs dry at {horizon.in_words(row['dry_at'])}"
        lines.append(
            f"{row['site_id']}, {row['product_id']}: {event}, {_litres(row['short_l'])} short, "
            f"because {LIMITS[row['binding_limit']]}"
        )
    if shortages.height > _MOST_SHOWN:
        lines.append(f"and {counted(shortages.height - _MOST_SHOWN, 'more tank')}")
    return lines + _stock_balances(planner)


def order_lines(unserved: pl.DataFrame) -> list[str]:
    return [
        f"{counted(orders.height, 'order')} not served ({ORDER_REASONS[reason]}), "
        f"{_litres(float(orders['unserved_l'].sum()))} in all: {listed(orders['order_id'])}"
        for (reason,), orders in unserved.group_by("reason", maintain_order=True)
    ]


def away_lines(trips: pl.DataFrame, trucks: pl.DataFrame) -> list[str]:
    last = (
        trips.sort("return_at").unique("truck_id", keep="last").select("truck_id", "end_depot_id")
    )
    away = trucks.join(last, on="truck_id").filter(pl.col("end_depot_id") != pl.col("depot_id"))
    return [
        f"Truck {truck_id} ends the plan at {end_id}, where a dispatched trip leaves it: "
        f"it has no direct way to {home_id}, or no time to drive there"
        for truck_id, end_id, home_id in away.select("truck_id", "end_depot_id", "depot_id").rows()
    ]


def _litres(volume_l: float) -> str:
    return f"{volume_l:,.0f} l" if volume_l >= 1 else "under 1 l"


def _stock_balances(planner: NightPlanner[Any]) -> list[str]:
    tanks = planner.problem.network.tanks.with_columns(needed_l=planner.problem.final_l.clip(0))
    return [
        f"{product_id}: the tanks need {needed_l:,} l, and depot_stock has {stock_l:,.0f} l "
        "at the depots where trucks can load"
        for product_id, needed_l in tanks.group_by("product_id")
        .agg(pl.sum("needed_l"))
        .sort("product_id")
        .rows()
        if needed_l > (stock_l := planner.stock_l.get(product_id, 0))
    ]
