"""The two ways of planning a night, and which of them a workspace needs."""

from typing import Any, Protocol, TypeVar

import polars as pl

from haulplan.dispatch.compromise import Planner
from haulplan.dispatch.demand import Demand, drawn_by_minute, tank_demand
from haulplan.dispatch.direct.arrays import Plan
from haulplan.dispatch.direct.diagnosis import explained_shortages
from haulplan.dispatch.direct.planner import DirectPlanner
from haulplan.dispatch.direct.results import plan_tables, stock_under
from haulplan.dispatch.direct.trips import direct_trips
from haulplan.dispatch.horizon import Horizon
from haulplan.dispatch.network import build_network, existing_tanks
from haulplan.dispatch.problem import Problem, nightly_problem
from haulplan.dispatch.settings import DeliveriesSettings
from haulplan.dispatch.summary import PlanResults, plan_summary, product_co2_kg
from haulplan.dispatch.tours import tables as tours
from haulplan.stage import Frames, StageInput

Choice = TypeVar("Choice")


class NightPlanner(Planner[Choice], Protocol):
    problem: Problem

    @property
    def sold_co2_kg(self) -> float: ...

    @property
    def stock_l(self) -> dict[str, float]:
        """By product, at the depots where trucks can load."""

    @property
    def notices(self) -> list[str]: ...

    def compile(self) -> float: ...

    def results(self, plan: Choice) -> PlanResults: ...


class DirectNight(DirectPlanner):
    @property
    def sold_co2_kg(self) -> float:
        return product_co2_kg(self.problem)

    @property
    def stock_l(self) -> dict[str, float]:
        network = self.problem.network
        products = network.tanks["product_id"].unique().sort()
        return dict(zip(products, network.stock_l.sum(axis=0).tolist(), strict=True))

    @property
    def notices(self) -> list[str]:
        return self.problem.network.notices

    def results(self, plan: Plan) -> PlanResults:
        stock = stock_under(self.problem, self.trips, plan)
        direct = plan_tables(self.problem.network, self.trips, plan)
        tables = {table.name: table.empty() for table in tours.PLAN_TABLES} | {
            "trips": direct["trips"].with_columns(is_dispatched=False),
            "trip_legs": direct["trip_legs"].with_columns(wait_h=0.0),
            "drops": direct["drops"].with_columns(order_id=pl.lit(None, pl.String)),
        }
        shortages = explained_shortages(stock, self.trips, plan)
        return PlanResults(
            tables, plan_summary(stock, tables), stock, shortages, tours.UNSERVED_ORDERS.empty()
        )


def prepare(given: StageInput) -> tuple[NightPlanner[Any], Demand]:
    tables, settings = given.tables, given.settings
    rules, horizon = settings.of(DeliveriesSettings), Horizon.of(settings)
    network = build_network(tables, existing_tanks(tables), horizon)
    demand = tank_demand(tables, network.tanks, horizon, settings)
    drawn_l = drawn_by_minute(demand.intervals, network.tanks, horizon)
    problem = nightly_problem(network, drawn_l, rules.end_cover_days)
    if _needs_tours(tables, rules):
        return _tours_planner(given, problem), demand
    trips = direct_trips(
        network, tables["delivery_windows"], settings.general, rules.full_loads_only
    )
    return DirectNight(problem, trips, settings.general.seed), demand


def _needs_tours(tables: Frames, rules: DeliveriesSettings) -> bool:
    """The direct planner is quicker and has the better bound, but knows none of the tours' rules.

    It never shares a compartment, so flow meters do not matter to it.
    """
    is_stated = (
        tables[table][column.name].ne_missing(column.default).any()
        for table, columns in tours.ADDED_COLUMNS.items()
        for column in columns
        if column.name != "has_flow_meter"
    )
    has_tables = any(tables[table.name].height for table in tours.INPUTS)
    return rules.max_stops > 1 or bool(rules.break_after_h) or has_tables or any(is_stated)


def _tours_planner(given: StageInput, problem: Problem) -> NightPlanner[Any]:
    from haulplan.dispatch.tours.case import build_case
    from haulplan.dispatch.tours.dispatched import dispatched_trips, last_plan
    from haulplan.dispatch.tours.planner import ToursPlanner

    previous = last_plan(given.previous)
    rules = given.settings.of(DeliveriesSettings)
    dispatched = dispatched_trips(given.tables, previous, problem.network.horizon, rules)
    case = build_case(given.tables, problem, dispatched, given.settings)
    return ToursPlanner(case, previous, given.workers, given.settings.general.seed)
