"""Whole flows through the command line: the example, two sizes, and one core against two.

With no flags it runs every part. Peak memory is that of all processes together, the temporary
Prefect server included, sampled twice a second.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from benchmarks.harness import report, timed
from haulplan.cli.flags import FLOWS
from haulplan.store.runs import published_runs
from haulplan.workspace import Workspace

HAULPLAN = [sys.executable, "-m", "haulplan"]
SIZES = [200, 2000]
SIZE_FOR_CORES = 200
_SAMPLE_EVERY_S = 0.5


@dataclass(frozen=True)
class Measured:
    seconds: float
    peak_gb: float
    manifest: dict[str, Any]


def new_workspace(scratch: Path, size: int | None = None) -> Path:
    folder = Path(tempfile.mkdtemp(dir=scratch))
    flags = ["--size", str(size)] if size else []
    subprocess.run([*HAULPLAN, "init", "-w", folder, *flags], check=True, capture_output=True)
    return folder


def run(flow: str, folder: Path, cores: set[int] | None = None) -> Measured:
    """With `cores`, the command and all that it starts are pinned to them."""
    pin = (lambda: os.sched_setaffinity(0, cores)) if cores else None
    peak_bytes, started = 0, time.perf_counter()
    with tempfile.TemporaryFile("w+") as output:
        command = [*HAULPLAN, "run", flow, "-w", str(folder)]
        process = subprocess.Popen(command, stdout=output, stderr=output, preexec_fn=pin)
        while process.returncode is None:
            peak_bytes = max(peak_bytes, family_bytes(process.pid))
            with suppress(subprocess.TimeoutExpired):
                process.wait(_SAMPLE_EVERY_S)
        seconds = time.perf_counter() - started
        if process.returncode:
            output.seek(0)
            sys.exit(f"run {flow} failed:\n{output.read()}")
    return Measured(seconds, peak_bytes / 1e9, published_runs(Workspace.at(folder))[-1].manifest)


def family_bytes(pid: int) -> int:
    """Resident memory, so pages that processes share count once for each."""
    total = 0
    with suppress(psutil.Error):
        parent = psutil.Process(pid)
        for process in (parent, *parent.children(recursive=True)):
            with suppress(psutil.Error):
                total += process.memory_info().rss
    return total


def report_stages(measured: Measured) -> None:
    memory_mb, reused = measured.manifest["peak_memory_mb"], measured.manifest["reused"]
    for step, seconds in measured.manifest["timings_s"].items():
        peak = f"{memory_mb[step] / 1000:.2f} GB" if step in memory_mb else ""
        print(f"    {step:<12}{seconds:>7.1f} s  {'reused' if step in reused else peak}".rstrip())


def warm_up(scratch: Path) -> None:
    """Set up Prefect's database, and compile the solvers."""
    folder = new_workspace(scratch, 2)
    for flow in FLOWS:
        run(flow, folder)


def example(scratch: Path) -> None:
    folder = new_workspace(scratch)
    first = run("yearly", folder)
    report("flows: the example's yearly run", first.seconds, "s", under=60)
    report_stages(first)
    report("flows: the same again, unchanged", run("yearly", folder).seconds, "s", under=20)
    solve = [*HAULPLAN, "solve", "budget", "-w", str(folder), "--out", str(folder / "out")]
    _, seconds = timed(lambda: subprocess.run(solve, check=True, capture_output=True))
    report("flows: peer, the same stages in a row without Prefect", seconds, "s")


def at_size(scratch: Path, size: int, flows: list[str]) -> None:
    for flow in flows:
        # A workspace each, or the second flow would reuse the first one's routes and rates.
        measured = run(flow, new_workspace(scratch, size))
        report(f"flows: {flow}, {size:,} stations", measured.seconds / 60, "min", under=15)
        report("flows: its peak memory", measured.peak_gb, "GB", under=8)
        report_stages(measured)


def one_core_against_two(scratch: Path, size: int, flows: list[str]) -> None:
    cores = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []
    if len(cores) < 2:
        print("flows: the speed-up needs Linux and two cores, so it is skipped")
        return
    for flow in flows:
        one, two = (run(flow, new_workspace(scratch, size), set(cores[:n])) for n in (1, 2))
        report(f"flows: {flow}, {size:,} stations, pinned to one core", one.seconds, "s")
        report("flows: pinned to two", two.seconds, "s")
        report("flows: speed-up", one.seconds / two.seconds, "×")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--example", action="store_true", help="the example's run and rerun")
    parser.add_argument("--sizes", type=int, nargs="+", default=[], metavar="N", help="stations")
    parser.add_argument(
        "--cores", type=int, nargs="?", const=SIZE_FOR_CORES, metavar="N", help="the speed-up"
    )
    parser.add_argument("--flows", nargs="+", choices=FLOWS, default=list(FLOWS))
    parser.add_argument("--warm", action="store_true", help="skip the warm-up")
    options = parser.parse_args()
    if not (options.example or options.sizes or options.cores):
        options.example, options.sizes, options.cores = True, SIZES, SIZE_FOR_CORES
    return options


def main() -> None:
    options = parse_arguments()
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        if not options.warm:
            warm_up(scratch)
        if options.example:
            example(scratch)
        for size in options.sizes:
            at_size(scratch, size, options.flows)
        if options.cores:
            one_core_against_two(scratch, options.cores, options.flows)


if __name__ == "__main__":
    main()
