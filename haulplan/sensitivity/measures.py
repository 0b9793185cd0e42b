"""The figures that a sweep can watch."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Measure:
    description: str
    unit: str
    stage: str
    table: str
    sql: str
    """An aggregate over `table`."""
    ignores: tuple[str, ...] = ()
    """Stages that `stage` can read but that never move this figure, and so need not run."""
    solves: tuple[str, str] | None = None
    """The stage, and a pattern for its parts in `solves`, whose gaps leave the figure in doubt."""


def _award(description: str, column: str, plan: str) -> Measure:
    sql = f"max({column}) FILTER (plan = '{plan}')"
    return Measure(
        description, "money", "carriers", "carrier_summary", sql, ("rates",), ("carriers", plan)
    )


def _delivery(description: str, unit: str, column: str) -> Measure:
    sql, solves = f"max({column})", ("deliveries", "*")
    return Measure(description, unit, "deliveries", "delivery_summary", sql, solves=solves)


MEASURES = {
    "budget": Measure(
        "Next year's budget, all lines",
        "money",
        "budget",
        "budget",
        "sum(cost)",
        ignores=("supply", "carriers"),
        solves=("siting", "*"),
    ),
    "procurement": Measure(
        "Procurement line of next year's budget",
        "money",
        "budget",
        "budget",
        "sum(cost) FILTER (line = 'procurement')",
        ignores=("supply", "carriers", "siting"),
    ),
    "contingency": Measure(
        "Reserve that the budget needs",
        "money",
        "budget",
        "budget_range",
        "max(contingency) FILTER (line = 'procurement')",
        ignores=("carriers", "siting"),
        solves=("supply", "replications"),
    ),
    "mean_rate": Measure(
        "Mean rate for 1,000 litres on the chosen routes",
        "money",
        "rates",
        "rates",
        "1000 * avg(rate_per_l) FILTER (is_chosen)",
    ),
    "route_risk": Measure(
        "Risk of one trip on every lane",
        "people",
        "routes",
        "routes",
        "sum(risk) FILTER (is_chosen)",
    ),
    "supply_cost": Measure(
        "Mean cost of the supply plan",
        "money",
        "supply",
        "supply_summary",
        "max(mean)",
        solves=("supply", "replications"),
    ),
    "award_cost": _award("Cost of the nominal award", "cost", "nominal"),
    "robust_award_cost": _award("Cost of the robust award", "cost", "robust"),
    "robust_objective": _award(
        "Robust award with its γ and δ terms, less the incumbents' preference",
        "objective",
        "robust",
    ),
    "siting_cost": Measure(
        "Cost of a typical week after the openings and campaigns",
        "money",
        "siting",
        "siting_summary",
        "max(cost) FILTER (design = 'after')",
        solves=("siting", "*"),
    ),
    "delivery_cost": _delivery("Cost of the delivery plan", "money", "cost"),
    "delivery_risk": _delivery("Risk of the delivery plan", "people", "risk"),
    "delivery_co2": _delivery("Emissions of the delivery plan", "kg", "co2_kg"),
    "delivery_shortage": _delivery("Litres short or unserved", "l", "short_l + unserved_l"),
    "refuelling_cost": Measure(
        "Cost of fuel, stops and tolls on all loops",
        "money",
        "refuelling",
        "loop_costs",
        "sum(total_cost)",
        ignores=("rates",),
        solves=("refuelling", "*"),
    ),
}
