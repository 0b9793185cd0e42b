"""Tours on public instances, beside PyVRP and OR-Tools alone.

OR-Tools alone is `engine = "ortools"`: its routing library, from a first feasible plan.
Each solve has one core, and as many run at once as there are cores. With no arguments it reads
../shared/benchmarks; otherwise it reads the folders or files given, and tells formats by content.
"""

import argparse
import re
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import loky
import pyvrp
from pyvrp.stop import MaxRuntime

import haulplan
from benchmarks import public_routing
from benchmarks.harness import report, write_workspace
from benchmarks.public_routing import Instance

_SHARED = Path("../shared/benchmarks")
_SETS = ("inventory-routing", "multi-trip", "multi-depot", "petrol-stations")
_SMALL, _LARGE = "inventory routing, up to 50", "inventory routing, over 50"
_READERS: dict[str, Callable[[Path], Instance]] = {
    _SMALL: public_routing.inventory_routing,
    _LARGE: public_routing.inventory_routing,
    "multi-trip": public_routing.time_windows,
    "multi-depot": public_routing.time_windows,
    "petrol stations": public_routing.petrol_stations,
}
_TARGET_GAPS = {_SMALL: 2, _LARGE: 5}
_PEERS = ("PyVRP alone", "OR-Tools alone")


def family_of(file: Path) -> str:
    text = file.read_text()
    if file.suffix == ".dat":
        return _SMALL if int(text.split()[0]) <= 51 else _LARGE
    if re.search(r"^VEHICLE_SECTION", text, re.MULTILINE):
        return "petrol stations"
    return "multi-trip" if "RELEASE_TIME_SECTION" in text else "multi-depot"


def solve(file: Path, solver: str, seconds: float) -> tuple[float, float | None, float]:
    """The cost by the set's rules, the best known, and the seconds in all."""
    family = family_of(file)
    instance, started = _READERS[family](file), time.perf_counter()
    if solver == "PyVRP alone":
        data = pyvrp.read(file, round_func="dimacs" if family == "multi-trip" else "exact")
        cost = pyvrp.solve(data, MaxRuntime(seconds), collect_stats=False).cost()
    else:
        engine = "ortools" if solver == "OR-Tools alone" else "combined"
        settings = instance.settings | {"time_limit_s": seconds, "engine": engine}
        overrides = {f"deliveries.{key}": value for key, value in settings.items()} | {"workers": 1}
        with tempfile.TemporaryDirectory() as scratch:
            workspace = write_workspace(Path(scratch), instance.tables)
            try:
                plan = haulplan.solve("deliveries", workspace, overrides=overrides)
            except haulplan.InfeasibleError:
                plan = None
        is_served = plan is not None and plan["unserved_orders"].is_empty()
        cost = instance.cost_of(plan) if is_served else float("inf")
    return cost, instance.best_known, time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("places", nargs="*", type=Path, default=[_SHARED / name for name in _SETS])
    parser.add_argument("--seconds", type=float, help="in place of 60, or 180 over 50 customers")
    options = parser.parse_args()
    found = (
        file
        for place in options.places
        for file in ([place] if place.is_file() else sorted(place.glob("*")))
    )
    files = [file for file in found if file.suffix in (".dat", ".vrp")]
    if not files:
        print("tours: skipped, no instances; give their folders as arguments")
    jobs = [
        (file, solver, options.seconds or (180 if family_of(file) == _LARGE else 60))
        for file in files
        for solver in ("haulplan", *(_PEERS if family_of(file).startswith("multi") else ()))
    ]
    gaps = defaultdict(list)
    with ProcessPoolExecutor(loky.cpu_count(), get_context("spawn")) as pool:
        for (file, solver, _), future in [(job, pool.submit(solve, *job)) for job in jobs]:
            cost, best, seconds = future.result()
            what = f"tours: {file.stem}, {solver}, {seconds:.0f} s in all"
            if best:
                gaps[family_of(file), solver].append(100 * (cost / best - 1))
                report(f"{what}, cost {cost:.1f}", gaps[family_of(file), solver][-1], "%")
            else:
                report(f"{what}, cost", cost, "")
    means = {key: statistics.fmean(values) for key, values in gaps.items()}
    for (family, solver), mean in means.items():
        peers = [means[family, peer] for peer in _PEERS if (family, peer) in means]
        target = (
            _TARGET_GAPS.get(family, min(peers, default=None)) if solver == "haulplan" else None
        )
        report(
            f"tours: {family}, {solver}, mean gap of {len(gaps[family, solver])}",
            mean,
            "%",
            under=target,
        )


if __name__ == "__main__":
    main()
