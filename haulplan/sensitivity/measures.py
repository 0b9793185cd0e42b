"""The figures that a sweep can watch."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Measure:
    description: str
    unit: str
    stage: str
    sql: str
    """Gives one number, from the results of `stage` and of those before it."""
    ignores: tuple[str, ...] = ()
    """Stages that `stage` can read but that never move this figure, and so need not run."""
    solves: tuple[str, str] | None = None
    """The stage, and a pattern for its parts in `solves`, whose gaps leave the figure in doubt."""


def _award(description: str, column: str, plan: str) -> Measure:
    sql = f"SELECT max({column}) FROM carrier_summary WHERE plan = '{plan}'"
    return Measure(description, "money", "carriers", sql, ("rates",), ("carriers", plan))


def _delivery(description: str, unit: str, column: str) -> Measure:
    sql = f"SELECT max({column}) FROM delivery_summary"
    return Measure(description, unit, "deliveries", sql, solves=("deliveries", "*"))


MEASURES = {
    "budget": Measure(
        "Next year's budget, all lines",
        "money",
        "budget",
        "SELECT sum(cost) FROM budget",
        ignores=("supply", "carriers"),
        solves=("siting", "*"),
    ),
    "procurement": Measure(
        "Procurement line of next year's budget",
        "money",
        "budget",
        "SELECT sum(cost) FROM budget WHERE line = 'procurement'",
        ignores=("supply", "carriers", "siting"),
    ),
    "contingency": Measure(
        "Reserve that the budget needs",
        "money",
        "budget",
        "SELECT max(contingency) FROM budget_range WHERE line = 'procurement'",
        ignores=("carriers", "siting"),
        solves=("supply", "replications"),
    ),
    "mean_rate": Measure(
        "Mean rate on the chosen routes, for 1,000 litres",
        "money",
        "rates",
        "SELECT 1000 * avg(rate_per_l) FROM rates WHERE is_chosen",
    ),
    "route_risk": Measure(
        "Risk of one trip on every lane",
        "people",
        "routes",
        "SELECT sum(risk) FROM routes WHERE is_chosen",
    ),
    "supply_cost": Measure(
        "Mean cost of the supply plan",
        "money",
        "supply",
        "SELECT max(mean) FROM supply_summary",
        solves=("supply", "replications"),
    ),
    "award_cost": _award("Cost of the nominal award", "cost", "nominal"),
    "robust_award_cost": _award("Cost of the robust award", "cost", "robust"),
    "robust_objective": _award("Robust award with its γ and δ terms", "objective", "robust"),
    "siting_cost": Measure(
        "Cost of a typical week, with the chosen openings and campaigns",
        "money",
        "siting",
        "SELECT max(cost) FROM siting_summary WHERE design = 'after'",
        solves=("siting", "*"),
    ),
    "delivery_cost": _delivery("Cost of the delivery plan", "money", "cost"),
    "delivery_risk": _delivery("Risk of the delivery plan", "people", "risk"),
    "delivery_co2": _delivery("Emissions of the delivery plan", "kg", "co2_kg"),
    "delivery_shortage": _delivery("Shortage in the delivery plan", "l", "short_l"),
    "refuelling_cost": Measure(
        "Cost of fuel, stops and tolls on all loops",
        "money",
        "refuelling",
        "SELECT sum(total_cost) FROM loop_costs",
        ignores=("rates",),
        solves=("refuelling", "*"),
    ),
}
