"""The siting stage's results, as tables."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from haulplan.dispatch.direct.diagnosis import explained_shortages
from haulplan.dispatch.direct.results import plan_tables, stock_under
from haulplan.dispatch.summary import plan_summary
from haulplan.schema.core import ALL_MONTHS
from haulplan.siting.market import Design, Market
from haulplan.siting.planner import SitingPlanner
from haulplan.siting.tables import WEEK_TABLES
from haulplan.siting.trials import Week


def week_tables(planner: SitingPlanner, weeks: Mapping[str, Week]) -> dict[str, pl.DataFrame]:
    parts = {name: _one_week(planner, week) for name, week in weeks.items()}
    return {
        f"siting_{table}": pl.concat(
            part[table].with_columns(design=pl.lit(name)) for name, part in parts.items()
        )
        for table in ("summary", *WEEK_TABLES)
    }


def _one_week(planner: SitingPlanner, week: Week) -> dict[str, pl.DataFrame]:
    market = planner.market
    stock = stock_under(market.week(week.design), planner.trips, week.plan)
    tables = plan_tables(market.network, planner.trips, week.plan)
    summary = plan_summary(stock, tables)
    costs = np.split(market.option_costs * week.design, [market.candidates.height])
    openings, campaigns = (float(each.sum()) for each in costs)
    summary |= {
        "cost": summary["cost"] + openings + campaigns,
        "openings_cost": openings,
        "campaigns_cost": campaigns,
        "service_level": 1 - summary["short_l"] / (summary["demand_l"] or 1),
    }
    return tables | {
        "summary": pl.DataFrame([summary]).cast(pl.Float64),
        "tank_demand": market.demand(week.design),
        "shortages": explained_shortages(stock, planner.trips, week.plan),
    }


def decision_tables(market: Market, design: Design) -> dict[str, pl.DataFrame]:
    counts = pl.Series(design, dtype=pl.Int64)
    drawn_l = np.bincount(market.draws["option"], market.draws["volume_l"], len(design))
    weekly_l = (drawn_l * 7 / market.network.horizon.days)[: market.candidates.height]
    count = pl.col("count")
    sites = market.candidates.with_columns(
        count=counts[: market.candidates.height], weekly_l=weekly_l
    ).with_columns(pl.col("weekly_l", "yearly_cost") * count, is_opened=count > 0)
    campaigns = market.campaigns.with_columns(
        count=counts[market.candidates.height :]
    ).with_columns(pl.col("weekly_l", "yearly_cost") * count)
    lines = [
        sites.with_columns(line=pl.lit("openings"), product_id=pl.lit(None, pl.String)),
        campaigns.with_columns(line=pl.lit("campaigns"), product_id="to_product"),
    ]
    key = ("line", "region", "product_id")
    budget = (
        pl.concat(line.filter(count > 0).select(*key, "yearly_cost") for line in lines)
        .group_by(key)
        .agg(cost=pl.sum("yearly_cost") / 12)
        .join(ALL_MONTHS, how="cross")
        .sort(*key, "month")
    )
    return {"siting_sites": sites, "siting_campaigns": campaigns, "siting_budget": budget}
