"""Turning the draft of a study into what is published."""

from pathlib import Path

from haulplan.execution import StageReport, write_tables
from haulplan.sensitivity.points import Study
from haulplan.sensitivity.solving import Base
from haulplan.sensitivity.tables import SENSITIVITY
from haulplan.sensitivity.tabulating import Solved, base_readings, sensitivity_table
from haulplan.text import counted


def conclude_study(study: Study, base: Base, solved: Solved, seconds: float) -> StageReport:
    """Leave the inputs and the table in the folder. The shared results were only a means."""
    for report in base.reports.values():
        for name in report.files:
            Path(base.folder, name).unlink()
    table = sensitivity_table(solved, base.settings.general.currency)
    write_tables(base.folder, {SENSITIVITY.name: table})

    steps = [readings for point, readings in solved if point.sweep is not None]
    unsolved = sum(any(r.status != "solved" for r in readings.values()) for readings in steps)
    headline = f"{counted(len(steps), 'step')} of {counted(table['sweep'].n_unique(), 'sweep')}"
    bases = (readings[0] for readings in base_readings(solved).values())
    return StageReport(
        "sweeps",
        seconds,
        headlines=[headline + (f"; {unsolved:,} without a result" if unsolved else "")],
        notices=study.notices,
        failures=list(dict.fromkeys(f"the base: {b.note}" for b in bases if b.status != "solved")),
        solves=[],
    )
