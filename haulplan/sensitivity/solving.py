"""Solving one point, in a scratch folder of its own."""

import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import polars as pl

from haulplan.catalog import INPUT_TABLES, PRODUCERS
from haulplan.errors import AuditError, HaulplanError, InfeasibleError, InputError, StoppedError
from haulplan.execution import StageReport, read_table, write_tables
from haulplan.intake.expectations import validate
from haulplan.intake.pipeline import Intake
from haulplan.intake.sql_checks import run_input_checks
from haulplan.scenarios.editing import TableEditor
from haulplan.sensitivity.points import Point, Reading, Status
from haulplan.sensitivity.reach import stages_behind
from haulplan.sensitivity.reading import take_reading
from haulplan.sensitivity.targets import with_settings
from haulplan.settings import Settings

StageRunner = Callable[[str, Path, Settings], StageReport]


@dataclass(frozen=True)
class Base:
    """What every point starts from."""

    folder: Path
    """Holds the inputs, and the results of the stages in `reports`."""
    settings: Settings
    intake: Intake
    reports: Mapping[str, StageReport]


def solve_point(point: Point, base: Base, run_stage: StageRunner) -> dict[str, Reading]:
    """A reading for each measure. What goes wrong at one point is a reading too."""
    try:
        settings = with_settings(base.settings, point.settings)
        changed = checked_tables(point, base, settings)
    except InputError as error:
        return dict.fromkeys(point.measures, _without_value(error))
    behind = {name: stages_behind([name], base.intake.stages) for name in point.measures}
    reports, failed = dict(base.reports), dict[str, Reading]()
    with _scratch_folder(point, base, changed) as folder:
        for stage in point.stages:
            waiting = [name for name in behind if name not in failed and stage in behind[name]]
            try:
                if waiting:
                    reports[stage] = run_stage(stage, folder, settings)
            except (StoppedError, AuditError):
                raise
            except HaulplanError as error:
                failed |= dict.fromkeys(waiting, _without_value(error))
        return {name: failed.get(name) or take_reading(name, folder, reports) for name in behind}


def checked_tables(point: Point, base: Base, settings: Settings) -> dict[str, pl.DataFrame]:
    """The tables that the point changes, once they have passed the checks that any input must."""
    if point.sweep is None:
        return {}
    read, intake = partial(read_table, base.folder), base.intake
    editor = TableEditor(read, intake.inputs, settings.general.time_zone)
    for change in point.changes:
        editor.apply(change, point.name)
    faults = [
        fault
        for name, rows in editor.changed.items()
        for fault in validate(INPUT_TABLES[name], rows, intake.needed_columns[name]).faults
    ]
    # All of them: a check may accept one table in place of another.
    tables = {name: read(name) for name in intake.inputs} | editor.changed
    if faults := faults or run_input_checks(point.stages, tables, settings)[0]:
        raise InputError(faults)
    return editor.changed


@contextmanager
def _scratch_folder(point: Point, base: Base, changed: dict[str, pl.DataFrame]) -> Iterator[Path]:
    """The base's tables with the changed ones, and without the results to be computed anew."""
    stale = {table for table, stage in PRODUCERS.items() if stage.name in point.stages}
    with tempfile.TemporaryDirectory(prefix="point-", dir=base.folder) as scratch:
        for file in base.folder.glob("*.parquet"):
            if file.stem not in stale and file.stem not in changed:
                shutil.copyfile(file, Path(scratch, file.name))
        write_tables(Path(scratch), changed)
        yield Path(scratch)


def _without_value(error: HaulplanError) -> Reading:
    if isinstance(error, InputError):
        first, *rest = error.faults
        return Reading("invalid", note=f"{first}" + (f"; and {len(rest):,} more" if rest else ""))
    status: Status = "infeasible" if isinstance(error, InfeasibleError) else "failed"
    return Reading(status, note=" ".join(str(error).split()))
