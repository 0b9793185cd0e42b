"""A week of tours for 1,000 stations and 200 trucks, beside two reorder-point rules."""

import argparse
import math
import tempfile
from pathlib import Path

import haulplan
from benchmarks.bench_deliveries import best_rule, report_saving
from benchmarks.delivery_cases import START, distributor
from benchmarks.harness import peak_memory_gb, report, stage_input, timed, write_workspace
from haulplan.deliveries.planners import prepare

_PATIENT_REACH = 2.5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=1000)
    parser.add_argument("--seconds", type=float, default=300, help="deliveries.time_limit_s")
    options = parser.parse_args()
    size = options.stations
    tables = distributor(size, depots=max(size // 50, 1), trucks=size // 5, neighbours=30)
    direct = {"deliveries.start": START}
    overrides = direct | {"deliveries.max_stops": 4, "deliveries.time_limit_s": options.seconds}
    with tempfile.TemporaryDirectory() as scratch:
        workspace = write_workspace(Path(scratch), tables)
        results, seconds = timed(
            lambda: haulplan.solve("deliveries", workspace, overrides=overrides)
        )
        report(
            f"tours: {size} stations, from the files to the audited compromise",
            seconds,
            "s",
            under=600,
        )
        report("tours: peak memory", peak_memory_gb(), "GB", under=8)
        planner, _ = prepare(stage_input("deliveries", workspace, Path(scratch, "tables"), direct))

    plan = results["delivery_summary"].row(0, named=True)
    stops = results["drops"].select("trip_id", "seq").n_unique()
    report("tours: stops a trip", stops / plan["trips"], "")
    report("tours: gap to the bound on cost", 100 * results["solves"]["gap"][0], "%")
    report("tours: litres delivered", plan["delivered_l"], "l")
    # With many depots the usual rule sends trucks from afar, which flatters the saving.
    for peer, reach in (("usual rule", math.inf), ("patient rule", _PATIENT_REACH)):
        hours, rule = best_rule(planner, is_trimmed=False, reach=reach)
        report_saving("tours", peer, results, hours, rule, target=30)


if __name__ == "__main__":
    main()
