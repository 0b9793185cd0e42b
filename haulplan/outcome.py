"""What a whole run has to say, gathered from intake and the stages."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from haulplan.execution import StageReport, solves_table, write_tables
from haulplan.intake.pipeline import Intake
from haulplan.scenarios.account import is_account
from haulplan.schema.core import NOTICES, SOLVES
from haulplan.text import counted

_MOST_WARNINGS_PER_STAGE = 8


@dataclass(frozen=True)
class Outcome:
    summary: str
    failures: list[str]
    """Parts with no feasible plan; the other results stand."""


def conclude(intake: Intake, reports: Sequence[StageReport], folder: Path) -> Outcome:
    """Write `solves` and `notices`, to which every stage contributes, and word the summary."""
    solves = solves_table({report.stage: report.solves for report in reports})
    notices = [("intake", message) for message in intake.notices]
    notices += ((report.stage, message) for report in reports for message in report.notices)
    warnings = pl.DataFrame(notices, NOTICES.polars_schema, orient="row")
    write_tables(folder, {SOLVES.name: solves, NOTICES.name: warnings})

    lines = _warning_lines(notices)
    lines += (f"{stage:<11}skipped: {reason}" for stage, reason in intake.skipped.items())
    for report in reports:
        for position, headline in enumerate(report.headlines):
            lines.append(f"{'' if position else report.stage:<11}{headline}".rstrip())
    return Outcome("\n".join(lines), [f for report in reports for f in report.failures])


def _warning_lines(notices: list[tuple[str, str]]) -> list[str]:
    seen: Counter[str] = Counter()
    lines = []
    for stage, message in notices:
        seen[stage] += 1
        if seen[stage] <= _MOST_WARNINGS_PER_STAGE:
            lines.append(f"{'changed' if is_account(message) else 'warning':<11}{message}")
    if hidden := len(notices) - len(lines):
        lines.append(f"{'':<11}and {counted(hidden, 'more warning')} in the notices table")
    return lines
