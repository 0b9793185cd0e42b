"""A scenario's changes, made to the folder of typed tables that intake has written."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import polars as pl

from haulplan.errors import Fault, InputError
from haulplan.execution import read_table, write_tables
from haulplan.intake.staging import InputFile
from haulplan.scenarios.editing import TableEditor
from haulplan.settings import Settings

_REMOVED = "removed by the scenario"


@dataclass
class Applied:
    inputs: dict[str, list[InputFile]] = field(default_factory=dict)
    """The new account of each changed table."""
    faults: list[Fault] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def apply_scenario(
    settings: Settings, folder: Path, inputs: dict[str, list[InputFile]], unread: Collection[str]
) -> Applied:
    """Rewrite the changed tables. A change to an `unread` table does not concern this run."""
    editor = TableEditor(partial(read_table, folder), inputs, settings.general.time_zone)
    applied, name = Applied(), f"scenario {settings.scenario}"
    for number, change in enumerate(settings.changes, 1):
        try:
            if change.table not in unread:
                account = editor.apply(change, f"haulplan.toml, {name}, change {number}")
                applied.notices.append(f"{name}: {account}")
        except InputError as error:
            applied.faults += error.faults
    if not editor.changed:
        applied.notices.append(f"{name}: it changes none of the tables read here")
    for table, rows in editor.changed.items():
        filled = [column for c in settings.changes if c.table == table for column in c.set]
        applied.inputs[table] = [_recounted(file, rows, filled) for file in inputs[table]]
        (folder / f"{table}.parquet").unlink()
        if rows.height:
            write_tables(folder, {table: rows})
    return applied


def under_scenario(faults: Iterable[Fault], settings: Settings) -> list[Fault]:
    """Say that the faults are in changed tables, since the files themselves may look right."""
    suffix = f" (after the changes of scenario {settings.scenario})" if settings.changes else ""
    return [replace(fault, expected=fault.expected + suffix) for fault in faults]


def _recounted(file: InputFile, rows: pl.DataFrame, filled: list[str]) -> InputFile:
    kept = rows.filter(source_file=file.file).height
    removed = {_REMOVED: file.rows_kept - kept} if kept < file.rows_kept else {}
    return replace(
        file,
        rows_kept=kept,
        rows_left_out=file.rows_left_out | removed,
        columns=list(dict.fromkeys([*file.columns, *filled])),
    )
