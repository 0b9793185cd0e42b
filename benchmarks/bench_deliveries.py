"""A week for 200 stations and 40 trucks, beside a reorder-point rule."""

import math
import tempfile
from pathlib import Path

from benchmarks.delivery_cases import START, distributor
from benchmarks.harness import peak_memory_gb, report, stage_input, timed, write_workspace
from benchmarks.reorder_point import Dispatched, reorder_point
from haulplan.catalog import STAGES
from haulplan.deliveries.planners import prepare
from haulplan.dispatch.direct.planner import DirectPlanner
from haulplan.execution import compute_audited

REORDER_HOURS = (18, 24, 30, 36, 42, 48, 60)


def best_rule(
    planner: DirectPlanner, is_trimmed: bool, reach: float = math.inf
) -> tuple[int, Dispatched]:
    """The reorder point that leaves the least shortage, and then costs least."""
    problem, trips = planner.problem, planner.trips
    plans = {
        hours: reorder_point(problem, trips, hours, is_trimmed, reach) for hours in REORDER_HOURS
    }
    return min(plans.items(), key=lambda pair: (pair[1].stock.short_l.sum(), cost_of(pair[1])))


def cost_of(rule: Dispatched) -> float:
    return rule.driving_cost + rule.stock.holding_cost


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        workspace = write_workspace(Path(scratch), distributor(stations=200, depots=4, trucks=40))
        overrides = {"deliveries.start": START}
        given = stage_input("deliveries", workspace, Path(scratch, "tables"), overrides)
    result, seconds = timed(lambda: compute_audited(STAGES["deliveries"], given))
    report("deliveries: 200 stations, payoff table, compromise and audit", seconds, "s", under=120)
    report("deliveries: peak memory", peak_memory_gb(), "GB", under=4)
    for solve in result.solves:
        report(f"deliveries: gap to the bound, {solve.part}", 100 * (solve.gap or 0), "%")

    planner, _ = prepare(given)
    plan = result.tables["delivery_summary"].row(0, named=True)
    cheapest = result.tables["delivery_payoff"].filter(minimised="cost")["cost"].item()
    report("deliveries: litres delivered", plan["delivered_l"], "l")
    # The usual rule ends with fuller tanks, which flatters the saving. The trimmed one does not.
    for peer, is_trimmed in (("usual rule", False), ("trimmed rule", True)):
        hours, rule = best_rule(planner, is_trimmed)
        delivered_l = rule.stock.arriving_l.sum()
        report(f"deliveries: {peer}, best of {len(REORDER_HOURS)} reorder points", hours, "h")
        report(f"deliveries: {peer}, litres delivered", delivered_l, "l")
        report(f"deliveries: {peer}, litres short", rule.stock.short_l.sum(), "l")
        report(f"deliveries: {peer}, cost", cost_of(rule), "")
        for name, cost in (("cheapest plan", cheapest), ("compromise", plan["cost"])):
            saving, target = 100 * (1 - cost / cost_of(rule)), None if is_trimmed else 20
            report(f"deliveries: saving on the {peer}, {name}", saving, "%", over=target)
        per_l = plan["cost"] / plan["delivered_l"] / (cost_of(rule) / delivered_l)
        report(f"deliveries: saving on the {peer}, for each litre", 100 * (1 - per_l), "%")


if __name__ == "__main__":
    main()
