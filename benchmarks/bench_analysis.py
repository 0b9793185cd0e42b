"""`explain` and `export` at 2,000 stations, beside bare DuckDB and Polars' own workbook."""

import functools
import subprocess
import sys
import tempfile
from pathlib import Path

import polars as pl

from benchmarks.harness import report, timed, write_workspace
from haulplan.catalog import STAGES
from haulplan.execution import run_stage, worker_count
from haulplan.intake.pipeline import ingest
from haulplan.parallel import Workers
from haulplan.schema.core import CORE_INPUTS
from haulplan.selection import Goal
from haulplan.settings_file import load_settings
from haulplan.store.publish import drafting, publish
from haulplan.synthetic import synthetic_tables
from haulplan.workspace import Workspace

STATIONS = 2000
BARE_QUERY = "import sys, duckdb; duckdb.read_parquet(sys.argv[1]).sum('trip_cost').fetchall()"
BARE_WORKBOOK = (
    "import polars as pl; pl.read_csv('haulplan-csv/rate_card.csv').write_excel('x.xlsx')"
)


def published_budget(folder: Path) -> Path:
    """A run of routes, rates and the budget."""
    own = (table for stage in ("routes", "rates", "budget") for table in STAGES[stage].inputs)
    names = {table.name for table in (*CORE_INPUTS, *own)}
    tables = {name: rows for name, rows in synthetic_tables(STATIONS).items() if name in names}
    tables["sites"] = tables["sites"].drop("opening_cost", strict=False)
    workspace = Workspace.at(write_workspace(folder, tables))
    settings = load_settings(workspace, None, None)
    with drafting(workspace, "yearly") as draft:
        intake = ingest(workspace, Goal.flow("yearly"), draft.folder, settings)
        intake.raise_faults()
        workers = Workers(worker_count(settings))
        reports = [run_stage(STAGES[s], draft.folder, settings, workers) for s in intake.stages]
        publish(draft, settings, intake, reports)
    return draft.published_folder


def seconds(folder: Path, *arguments: str, repeats: int = 1) -> float:
    command = [sys.executable, *arguments]
    run = functools.partial(subprocess.run, command, cwd=folder, check=True, capture_output=True)
    return timed(run, repeats)[1]


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        run = published_budget(folder)
        lane = pl.read_parquet(run / "lanes.parquet")["lane_id"][0]
        python = functools.partial(seconds, folder)
        haulplan = functools.partial(python, "-m", "haulplan")

        report("explain rate", haulplan("explain", "rate", lane, repeats=3), "s", under=2)
        budget_s = haulplan("explain", "budget", "procurement", repeats=3)
        report("explain budget procurement", budget_s, "s", under=2)
        peer_s = python("-c", BARE_QUERY, str(run / "rates.parquet"), repeats=3)
        report("peer: one sum in bare DuckDB", peer_s, "s")
        report("export as CSV", haulplan("export", "--format", "csv"), "s")
        report("export the rate card as a workbook", haulplan("export", "rates"), "s")
        report("peer: Polars' write_excel of the same rows", python("-c", BARE_WORKBOOK), "s")


if __name__ == "__main__":
    main()
