"""From the input tables to the published plan."""

from typing import Any

import polars as pl

from haulplan.deliveries.outlook import tank_outlook
from haulplan.deliveries.outputs import FRONT_TABLES
from haulplan.deliveries.planners import DirectNight, NightPlanner, prepare
from haulplan.deliveries.shortfall import away_lines, no_plan, order_lines, shortage_lines, verdict
from haulplan.dispatch.compromise import Compromise, Found, swept_weights, weight_vector
from haulplan.dispatch.horizon import Horizon
from haulplan.dispatch.settings import SEARCH_TIME_SHARE, DeliveriesSettings
from haulplan.parallel import Workers
from haulplan.settings import Settings
from haulplan.stage import Solve, StageInput, StageResult
from haulplan.text import counted


def plan_deliveries(given: StageInput, started: float) -> StageResult:
    settings, rules = given.settings, given.settings.of(DeliveriesSettings)
    planner, demand = prepare(given)
    deadline = started + planner.compile() + SEARCH_TIME_SHARE * rules.time_limit_s
    # Tours share out the workers within each objective, so they take the objectives in turn.
    workers = given.workers if isinstance(planner, DirectNight) else Workers(1)
    compromise = Compromise(planner, workers, deadline)

    weights = weight_vector(rules.weights)
    weightings = {"compromise": weights} | swept_weights(rules.sweep_steps)
    is_cost_alone = not weights[1:].any() and not rules.sweep_steps
    cost_share = 0.6 if is_cost_alone else 0.3
    is_certain = _meet_demand(
        planner, compromise, rules, cost_share if planner.trip_figures[1:].any() else 1
    )
    compromise.minimise(["risk", "co2"], 1 if is_cost_alone else 1 / (1 + len(weightings) ** 0.5))
    compromise.weigh(weightings)

    chosen = compromise.best(compromise.prices(weights))
    results = planner.results(chosen.choice)
    summary = results.summary | {"score": compromise.score(weights, chosen)}
    tables = results.tables | {
        "tank_levels": results.stock.levels(),
        "tank_outlook": tank_outlook(planner.problem),
        "tank_forecast": demand.forecast,
        "shortages": results.shortages,
        "unserved_orders": results.unserved_orders,
        "delivery_summary": pl.DataFrame([summary]),
        "delivery_payoff": compromise.payoff_table().with_columns(
            pl.col("co2_kg") + planner.sold_co2_kg
        ),
    }
    if rules.sweep_steps:
        tables |= _front(planner, compromise.non_dominated(), chosen)
    notices = order_lines(results.unserved_orders) + demand.notices + planner.notices
    notices += away_lines(results.tables["trips"], given.tables["trucks"])
    if results.shortages.height:
        notices += [
            verdict(results.shortages, is_certain),
            *shortage_lines(planner, results.shortages),
        ]
    solves = compromise.solves(weightings)
    headlines = _headlines(summary, solves, planner.problem.network.horizon, settings)
    if unserved := results.unserved_orders.height:
        headlines.append(f"{counted(unserved, 'order')} not served: see the unserved_orders table")
    return StageResult(tables, solves, headlines, notices)


def _meet_demand(
    planner: NightPlanner[Any], compromise: Compromise[Any], rules: DeliveriesSettings, share: float
) -> bool:
    """Find the cheapest plan, or fail if a tank is short. True if every plan must be short.

    A shortage that the time share left unsettled gets the other objectives' time too.
    """
    for time_share in (share, 0.6 if rules.allow_shortages else 1):
        compromise.minimise(["cost"], time_share)
        found = compromise.latest("cost")
        shortages = planner.results(found.choice).shortages
        is_certain = shortages["is_certain"].any() or (found.is_proved and found.shortage > 0)
        if shortages.is_empty() or is_certain or not found.is_cut_short:
            break
    if shortages.height and not rules.allow_shortages:
        raise no_plan(planner, shortages, is_certain)
    return is_certain


def _front(
    planner: NightPlanner[Any], plans: list[Found[Any]], chosen: Found[Any]
) -> dict[str, pl.DataFrame]:
    nearest = min(plans, key=lambda plan: abs(plan.totals - chosen.totals).tolist())
    rows, parts = [], []
    for number, plan in enumerate(plans, 1):
        results = planner.results(chosen.choice if plan is nearest else plan.choice)
        rows.append({"plan": number, "is_chosen": plan is nearest} | results.summary)
        parts.append(
            {name: frame.with_columns(plan=number) for name, frame in results.tables.items()}
        )
    return {"delivery_front": pl.DataFrame(rows)} | {
        table.name: pl.concat(part[name] for part in parts) for name, table in FRONT_TABLES.items()
    }


def _headlines(
    summary: dict[str, float], solves: list[Solve], horizon: Horizon, settings: Settings
) -> list[str]:
    cheapest, trips = solves[0], int(summary["trips"])
    lines = [
        f"{counted(trips, 'trip')} {'brings' if trips == 1 else 'bring'} "
        f"{summary['delivered_l']:,.0f} l "
        f"between {horizon.in_words(horizon.start)} and {horizon.in_words(horizon.end)}",
        f"cost {settings.money(summary['cost'])}, of which driving "
        f"{settings.money(summary['driving_cost'])}; risk {summary['risk']:.3g}; "
        f"driving emits {summary['co2_kg'] - summary['product_co2_kg']:,.0f} kg of CO2",
    ]
    if cheapest.objective is not None and cheapest.bound is not None:
        verdict_on_cost = (
            ", the least possible"
            if cheapest.status == "optimal"
            else f"; the lower bound is {settings.money(cheapest.bound)}, "
            f"a gap of {cheapest.gap or 0:.1%}"
        )
        lines.append(
            f"the cheapest plan found costs {settings.money(cheapest.objective)}{verdict_on_cost}"
        )
    if summary["short_l"]:
        lines.append(f"{summary['short_l']:,.0f} l short: see the shortages table")
    return lines
