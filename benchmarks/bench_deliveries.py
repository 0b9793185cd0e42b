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
from haulplan.stage import Frames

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


def report_saving(
    name: str, peer: str, tables: Frames, hours: int, rule: Dispatched, target: float | None
) -> None:
    plan = tables["delivery_summary"].row(0, named=True)
    cheapest = tables["delivery_payoff"].filter(minimised="cost")["cost"].item()
    delivered_l = rule.stock.arriving_l.sum()
    report(f"{name}: {peer}, best of {len(REORDER_HOURS)} reorder points", hours, "h")
    report(f"{name}: {peer}, litres delivered", delivered_l, "l")
    report(f"{name}: {peer}, litres short", rule.stock.short_l.sum(), "l")
    report(f"{name}: {peer}, cost", cost_of(rule), "")
    for which, cost in (("cheapest plan", cheapest), ("compromise", plan["cost"])):
        saving = 100 * (1 - cost / cost_of(rule))
        report(f"{name}: saving on the {peer}, {which}", saving, "%", over=target)
    per_l = plan["cost"] / plan["delivered_l"] / (cost_of(rule) / delivered_l)
    report(f"{name}: saving on the {peer}, for each litre", 100 * (1 - per_l), "%")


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
    report(
        "deliveries: litres delivered", result.tables["delivery_summary"]["delivered_l"].item(), "l"
    )
    # The usual rule ends with fuller tanks, which flatters the saving. The trimmed one does not.
    for peer, is_trimmed, target in (("usual rule", False, 20), ("trimmed rule", True, None)):
        report_saving("deliveries", peer, result.tables, *best_rule(planner, is_trimmed), target)


if __name__ == "__main__":
    main()
