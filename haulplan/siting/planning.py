"""From the input tables to the chosen openings and campaigns."""

import polars as pl

from haulplan.dispatch.compromise import Compromise, weight_vector
from haulplan.dispatch.demand import tank_demand
from haulplan.dispatch.direct.trips import direct_trips
from haulplan.dispatch.horizon import Horizon
from haulplan.dispatch.network import build_network, existing_tanks
from haulplan.dispatch.settings import SEARCH_TIME_SHARE, DeliveriesSettings
from haulplan.dispatch.summary import product_co2_kg
from haulplan.settings import Settings
from haulplan.siting.market import build_market
from haulplan.siting.planner import SitingPlanner
from haulplan.siting.results import decision_tables, week_tables
from haulplan.siting.settings import SitingSettings
from haulplan.stage import Frames, StageInput, StageResult
from haulplan.text import counted, listed


def plan_siting(given: StageInput, started: float) -> StageResult:
    rules = given.settings.of(SitingSettings)
    planner, notices = _prepare(given)
    deadline = started + planner.today.compile() + SEARCH_TIME_SHARE * rules.time_limit_s
    compromise = Compromise(planner, given.workers, deadline)
    weights = weight_vector(rules.weights)
    compromise.minimise(["cost"], 0.3)
    compromise.minimise(["risk", "co2"], 0.5)
    compromise.weigh({"compromise": weights}, 0.8)
    prices = compromise.prices(weights)
    before = planner.undo(compromise.best(prices).choice, compromise.job(prices))
    compromise.consider(before)
    after = compromise.best(compromise.prices(weights))
    if after.choice.design == planner.market.unchanged:
        before = after

    results = week_tables(planner, {"before": before.choice, "after": after.choice})
    results |= decision_tables(planner.market, after.choice.design)
    results["siting_payoff"] = compromise.payoff_table().with_columns(
        pl.col("co2_kg") + product_co2_kg(planner.today.problem)
    )
    still_short = results["siting_shortages"].filter(design="after")["site_id"].unique().sort()
    if len(still_short):
        notices.append(
            f"No design found meets all demand; see siting_shortages for {listed(still_short)}"
        )
    solves = compromise.solves({"compromise": weights})
    return StageResult(results, solves, _headlines(results, given.settings), notices)


def _prepare(given: StageInput) -> tuple[SitingPlanner, list[str]]:
    tables, settings = given.tables, given.settings
    horizon, full_loads = Horizon.of(settings), settings.of(DeliveriesSettings).full_loads_only
    network = build_network(tables, tables["tanks"], horizon)
    demand = tank_demand(tables, existing_tanks(tables), horizon, settings)
    market = build_market(tables, network, demand.intervals, settings.of(SitingSettings).life_years)
    trips = direct_trips(network, tables["delivery_windows"], settings.general, full_loads)
    notices = demand.notices + network.notices
    reached = network.stations.join(trips.services, on="station", how="semi")
    if unreached := market.candidates.join(reached, on="site_id", how="anti")["site_id"].to_list():
        notices.append(f"Candidates with no tank that a truck can reach: {listed(unreached)}")
    return SitingPlanner(market, trips, settings.general.seed), notices


def _headlines(results: Frames, settings: Settings) -> list[str]:
    opened = results["siting_sites"].filter("is_opened")["site_id"]
    campaigns = int(results["siting_campaigns"]["count"].sum())
    before, after = results["siting_summary"].iter_rows(named=True)
    return [
        f"open {listed(opened) or 'no station'} and buy {counted(campaigns, 'campaign')}, "
        f"for {settings.money(float(results['siting_budget']['cost'].sum()))} a year",
        f"service level {before['service_level']:.1%} before and {after['service_level']:.1%} "
        f"after; a typical week costs {settings.money(before['cost'])} before and "
        f"{settings.money(after['cost'])} after",
    ]
