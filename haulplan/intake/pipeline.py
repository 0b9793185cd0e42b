"""The two steps of intake: ingest the files into a folder of typed tables, then validate it."""

import json
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from haulplan.catalog import INPUT_TABLES
from haulplan.database import connect
from haulplan.errors import Fault, InputError
from haulplan.execution import read_table
from haulplan.intake.expectations import Validation, validate
from haulplan.intake.slips import likely_slips
from haulplan.intake.sources import Sources, find_sources
from haulplan.intake.sql_checks import run_input_checks
from haulplan.intake.staging import InputFile, Stager, stage_table
from haulplan.scenarios.applying import apply_scenario, under_scenario
from haulplan.schema import Table
from haulplan.selection import Goal, Selection, select_stages
from haulplan.settings import Settings
from haulplan.stage import Frames
from haulplan.text import listed, nearest
from haulplan.workspace import Workspace

_CrossCheck = Callable[[list[str], Frames, Settings, set[str]], tuple[list[Fault], list[str]]]


@dataclass
class Intake:
    """What was read. The tables themselves are on disk."""

    stages: list[str] = field(default_factory=list)
    skipped: dict[str, str] = field(default_factory=dict)
    inputs: dict[str, list[InputFile]] = field(default_factory=dict)
    present: set[str] = field(default_factory=set)
    """The tables in `inputs`, and those that could not be read."""
    needed_columns: dict[str, dict[str, str]] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    expectations: dict[str, tuple[int, int]] = field(default_factory=dict)
    """Met and evaluated, by table."""
    seconds: dict[str, float] = field(default_factory=dict)
    is_changed: bool = False
    """Whether a scenario has changed any table."""

    @property
    def rows(self) -> int:
        return sum(file.rows_kept for files in self.inputs.values() for file in files)

    def raise_faults(self) -> None:
        """Raise all faults in the order of their files. A cell's first fault stands for it."""
        first: dict[object, Fault] = {}
        for fault in self.faults:
            is_cell = fault.line is not None and fault.column is not None
            first.setdefault((fault.file, fault.line, fault.column) if is_cell else fault, fault)
        if first:
            raise InputError(
                sorted(first.values(), key=lambda f: (f.file, f.line or 0, f.column or ""))
            )


def ingest(
    workspace: Workspace, goal: Goal, folder: Path, settings: Settings, stager: Stager = stage_table
) -> Intake:
    """Write the typed tables that `goal` reads, as the scenario has them.

    Faults are collected, not raised.
    """
    started = time.perf_counter()
    sources = find_sources(workspace, settings)
    intake = Intake(faults=sources.faults, notices=sources.notices)
    empty: set[str] = set()
    selection = _read_tables(sources, goal, folder, settings, intake, empty, stager)
    # In a table that could not be read, a change would miss its rows for that reason alone.
    if settings.changes and not intake.faults:
        unread = {*sources.files, *sources.table_faults} - intake.present - empty
        empty |= _change_tables(intake, folder, settings, unread)
        selection = _read_tables(sources, goal, folder, settings, intake, empty, stager)
    if empty:
        intake.notices.append(f"Tables with no rows count as absent: {listed(sorted(empty), 50)}")
    intake.faults += _explained(selection.faults, intake, settings)
    _adopt(selection, intake)
    intake.seconds["ingest"] = time.perf_counter() - started
    return intake


def _read_tables(
    sources: Sources,
    goal: Goal,
    folder: Path,
    settings: Settings,
    intake: Intake,
    empty: set[str],
    stager: Stager,
) -> Selection:
    """Read until the selection settles, since a table with no rows counts as absent."""
    found = {*sources.files, *sources.table_faults}
    while True:
        selection = select_stages(goal, found - empty)
        unread = [n for n in selection.input_tables if n in found - empty - intake.present]
        if not unread:
            intake.present -= empty
            return selection
        intake.present.update(unread)
        with connect() as database:
            for name in unread:
                if name in sources.table_faults:
                    intake.faults += sources.table_faults[name]
                    continue
                staged = stager(INPUT_TABLES[name], sources.files[name], settings, folder, database)
                intake.faults += staged.faults
                intake.notices += staged.notices
                if any(file.rows_kept for file in staged.files):
                    intake.inputs[name] = staged.files
                elif not staged.faults:
                    empty.add(name)


def _change_tables(intake: Intake, folder: Path, settings: Settings, unread: set[str]) -> set[str]:
    """Make the scenario's changes, and return the tables that they leave with no rows."""
    applied = apply_scenario(settings, folder, intake.inputs, unread)
    intake.faults += applied.faults
    intake.notices[:0] = applied.notices
    intake.is_changed = bool(applied.inputs)
    emptied = {n for n, files in applied.inputs.items() if not any(f.rows_kept for f in files)}
    intake.inputs = {n: f for n, f in (intake.inputs | applied.inputs).items() if n not in emptied}
    return emptied


def _explained(faults: list[Fault], intake: Intake, settings: Settings) -> list[Fault]:
    return under_scenario(faults, settings) if intake.is_changed else faults


def _adopt(selection: Selection, intake: Intake) -> None:
    intake.stages = [stage.name for stage in selection.stages]
    intake.skipped = selection.skipped
    for name, files in intake.inputs.items():
        needed = selection.needed_columns(name)
        lacking = [(f, c) for f in files for c in needed if f.rows_kept and c not in f.columns]
        intake.faults += (_missing_column(name, f, column, needed[column]) for f, column in lacking)
        for _, column in lacking:
            needed.pop(column, None)
        intake.needed_columns[name] = needed


def _missing_column(table: str, file: InputFile, column: str, stage: str) -> Fault:
    expected = f"this column: the {stage} stage needs it" if stage else "this column"
    if near := nearest(column, file.unused_headings):
        expected += f"; if it is {near!r}, say so in sources.{table}.columns"
    return Fault(file.file, expected, column=column)


def validate_tables(
    intake: Intake,
    folder: Path,
    settings: Settings,
    check: Callable[[Table, pl.DataFrame, Mapping[str, str]], Validation] = validate,
    cross_check: _CrossCheck = run_input_checks,
) -> Intake:
    """Add the faults that Great Expectations and the SQL checks find; write `validation.json`."""
    started = time.perf_counter()
    tables = {name: read_table(folder, name) for name in intake.inputs}
    results = {}
    for name, rows in tables.items():
        validation = check(INPUT_TABLES[name], rows, intake.needed_columns[name])
        intake.faults += _explained(validation.faults, intake, settings)
        intake.notices += likely_slips(INPUT_TABLES[name], rows)
        results[name] = validation.result
        counts = validation.result["statistics"]
        intake.expectations[name] = (
            counts["successful_expectations"],
            counts["evaluated_expectations"],
        )
    (folder / "validation.json").write_text(json.dumps(results), encoding="utf-8")

    # A table that lacks a column would fail row after row for that one reason.
    lacking = {fault.file for fault in intake.faults if fault.line is None}
    whole = {
        name: rows
        for name, rows in tables.items()
        if lacking.isdisjoint(file.file for file in intake.inputs[name])
    }
    faults, warnings = cross_check(intake.stages, whole, settings, intake.present - set(whole))
    intake.faults += _explained(faults, intake, settings)
    intake.notices += warnings
    intake.seconds["validate"] = time.perf_counter() - started
    return intake
