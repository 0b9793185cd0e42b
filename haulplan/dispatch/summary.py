"""A plan's totals and their parts."""

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from haulplan.dispatch.problem import Problem
from haulplan.dispatch.stock import Stock


@dataclass(frozen=True)
class PlanResults:
    tables: dict[str, pl.DataFrame]
    totals: dict[str, float]
    stock: Stock
    shortages: pl.DataFrame
    """With `is_certain` where no plan could avoid one."""
    unserved_orders: pl.DataFrame

    @property
    def summary(self) -> dict[str, float]:
        due = self.unserved_orders.filter(pl.col("reason") != "outside_horizon")
        return self.totals | {"unserved_l": float(due["unserved_l"].sum())}


def product_co2_kg(problem: Problem) -> float:
    return float(problem.tank_column("co2_kg_per_l") @ problem.drawn_l[:, -1])


def plan_summary(stock: Stock, tables: Mapping[str, pl.DataFrame]) -> dict[str, float]:
    trips, problem = tables["trips"], stock.problem
    driving, risk, co2_kg, idle_saved = (
        trips.select("cost", "risk", "co2_kg", "idle_saved").sum().row(0)
    )
    idle = problem.network.trucks["cost_if_idle"].sum() - idle_saved
    return {
        "cost": driving + stock.holding_cost + idle,
        "risk": risk,
        "co2_kg": co2_kg + product_co2_kg(problem),
        "driving_cost": driving,
        "holding_cost": stock.holding_cost,
        "idle_cost": idle,
        "product_co2_kg": product_co2_kg(problem),
        "trips": trips.height,
        "delivered_l": float(stock.arriving_l.sum()),
        "demand_l": float(problem.drawn_l[:, -1].sum()),
        "short_l": float(stock.short_l.sum()),
    }
