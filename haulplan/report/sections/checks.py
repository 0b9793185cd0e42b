"""What to know before trusting the run: failures, warnings and solver gaps."""

import polars as pl

from haulplan.report.blocks import Chart, Section, Table, View, left_out, table
from haulplan.report.figures import AMBER, MOST_BARS, TEAL, axis, bars, named_rows
from haulplan.report.formats import hovers, percent
from haulplan.report.source import Source
from haulplan.scenarios.account import is_account
from haulplan.text import counted

_SMALLEST_GAP_DRAWN = 5e-5


def checks_section(run: Source) -> Section:
    notices, solves = run.table("notices"), run.query("solves")
    is_change = pl.Series(map(is_account, notices["message"]), dtype=pl.Boolean)
    changes, notices = notices.filter(is_change), notices.filter(~is_change)
    failures = pl.DataFrame({"failure": run.manifest["failures"]}, {"failure": pl.String})
    skipped = pl.DataFrame(list(run.manifest["skipped"].items()), ["stage", "why"], orient="row")
    headline = counted(notices.height, "warning") if notices.height else "No warnings"
    if solves.height:
        proved = solves.filter(status="optimal").height
        headline += f"; {proved:,} of {counted(solves.height, 'solve')} proved optimal"
    alerts = []
    if failures.height:
        missing = f"No feasible plan for {counted(failures.height, 'part')}"
        headline = f"{missing}. {headline}"
        alerts.append(f"{missing}; the rest stands. The first: {failures[0, 0]}")
    if notices.height:
        alerts.append(f"{counted(notices.height, 'warning')} to look at, under Checks.")
    blocks = [
        table("failures", "Parts with no feasible plan", failures, {"failure": "What is short"}),
        table("changes", "What the scenario changes", changes, {"message": "Change"}),
        table("warnings", "Data warnings", notices, {"stage": "Stage", "message": "Warning"}),
        _gaps_chart(solves),
        _solves_table(solves),
        table("skipped", "Stages that did not run", skipped, {"stage": "Stage", "why": "Why"}),
    ]
    return Section("checks", "Checks", headline, blocks, alerts=alerts)


def _gaps_chart(solves: pl.DataFrame) -> Chart | None:
    gaps = solves.filter(pl.col("gap_share") >= _SMALLEST_GAP_DRAWN)
    if gaps.is_empty():
        return None
    shown = gaps.head(MOST_BARS).with_columns(name=pl.format("{}: {}", "stage", "part"))
    colours = [TEAL if status == "optimal" else AMBER for status in shown["status"]]
    hover = hovers(shown, "name", {"status": "Status", "objective": "Objective", "bound": "Bound"})
    texts = [percent(gap, 2) for gap in shown["gap_share"]]
    layout = named_rows(shown["name"], row_px=24) | {
        "xaxis": axis("Gap", tickformat=".2~%"),
        "margin": {"r": 56},
    }
    note = (
        "The most by which a better plan could beat the one found. Solves with no gap have no bar. "
    )
    note += left_out(shown.height, gaps.height, "gaps")
    trace = bars(shown["gap_share"], colours, hover, text=texts)
    return Chart("solver-gaps", "Solver gaps", note, [View([trace])], layout)


def _solves_table(solves: pl.DataFrame) -> Table | None:
    headings = {
        "stage": "Stage",
        "part": "Part",
        "status": "Status",
        "gap_share": "Gap",
        "seconds": "Seconds",
    }
    note = "A feasible plan keeps every rule but is not proved the best. A gap needs a bound."
    return table("solves", "Every solve", solves, headings, note)
