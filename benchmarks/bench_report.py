"""The report's size, and the time to write and to open it, beside plotly's own page of one chart.

Name run folders to measure those. With none, it runs the example, and also repeats that run's
network until it has 2,000 stations.
"""

import math
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.browser import CHROMIUM, headless_chromium
from benchmarks.harness import report, timed
from benchmarks.run_copies import read_tables, repeated, write_run
from haulplan.report.page import render_report
from haulplan.store.runs import read_manifest, run_folders
from haulplan.workspace import Workspace

STATIONS = 2000


def example_runs(scratch: Path) -> Iterator[tuple[str, Path]]:
    workspace = scratch / "example"
    for words in (["init"], ["run", "yearly"], ["run", "nightly"]):
        command = [sys.executable, "-m", "haulplan", *words, "-w", str(workspace)]
        subprocess.run(command, check=True, capture_output=True)
    for folder in run_folders(Workspace.at(workspace)):
        manifest, tables = read_manifest(folder), read_tables(folder)
        yield f"{manifest['flow']}, the example", folder
        stations = tables["sites"].filter(kind="station").height
        copies = math.ceil(STATIONS / stations)
        large = scratch / folder.name
        write_run(large, {name: repeated(rows, copies) for name, rows in tables.items()}, manifest)
        yield f"{manifest['flow']}, {copies * stations:,} stations", large


def measure(name: str, folder: Path, file: Path) -> None:
    page, seconds = timed(lambda: render_report(folder, read_manifest(folder)), repeats=3)
    file.write_text(page, encoding="utf-8")
    report(f"{name}: writing", seconds, "s")
    report(f"{name}: size", file.stat().st_size / 1e6, "MB", under=15)
    measure_opening(name, file, {"first chart": ".main-svg", "every light chart": "body.drawn"})


def measure_peer(file: Path) -> None:
    script = (
        "import sys, plotly.graph_objects as go; go.Figure(go.Bar(y=[1])).write_html(sys.argv[1])"
    )
    _, seconds = timed(lambda: subprocess.run([sys.executable, "-c", script, file], check=True))
    report("peer: plotly's page of one bar: writing, with imports", seconds, "s")
    report("peer: size", file.stat().st_size / 1e6, "MB")
    measure_opening("peer", file, {"its chart": ".main-svg"})


def measure_opening(name: str, file: Path, selectors: dict[str, str]) -> None:
    if CHROMIUM is None:
        print(f"{name}: not opened, since no chromium is on PATH")
        return
    with headless_chromium() as browser:
        page = browser.new_page()
        page.set_default_timeout(300_000)
        _, seconds = timed(lambda: page.goto(file.as_uri(), wait_until="commit"))
        for what, selector in selectors.items():
            seconds += timed(page.locator(selector).first.wait_for)[1]
            report(f"{name}: opening, to {what}", seconds, "s")


def main(folders: list[Path]) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch) / "report.html"
        runs = [(folder.name, folder) for folder in folders] or example_runs(Path(scratch))
        for name, folder in runs:
            measure(name, folder, file)
        measure_peer(file)


if __name__ == "__main__":
    main([Path(argument) for argument in sys.argv[1:]])
