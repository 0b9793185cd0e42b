"""One table from its source to a typed Parquet file, with an account of every row."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import duckdb
import polars as pl

from haulplan.database import connect, identifier, literal
from haulplan.errors import Fault, InputError
from haulplan.intake.cells.units import convert
from haulplan.intake.grid import Request
from haulplan.intake.parsing import parse_parts
from haulplan.intake.reading import read_source
from haulplan.intake.selecting import Part, known_headings, select_part
from haulplan.intake.settings import SourceSettings
from haulplan.intake.sources import SourceFile, source_settings
from haulplan.intake.totals import is_totals_row
from haulplan.schema import Column, Table
from haulplan.schema.column import ColumnType
from haulplan.settings import Settings
from haulplan.text import suggestion


@dataclass(frozen=True)
class InputFile:
    file: str
    sha256: str
    rows_read: int
    rows_kept: int
    rows_left_out: dict[str, int]
    """By reason."""
    columns: list[str]
    unused_headings: list[str]


@dataclass
class StagedTable:
    files: list[InputFile] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


Stager = Callable[[Table, list[SourceFile], Settings, Path, duckdb.DuckDBPyConnection], StagedTable]
"""`stage_table`, or a function that gives the same."""


def stage_table(
    table: Table,
    files: list[SourceFile],
    settings: Settings,
    folder: Path,
    database: duckdb.DuckDBPyConnection | None = None,
) -> StagedTable:
    """Write `<table>.parquet` unless it has no rows, or a source cannot be read at all.

    Opening a `database` takes longer than writing a small table, so several can share one.
    """
    source = source_settings(settings, table.name)
    request = Request(table.name, source, known_headings(table, source))
    staged = StagedTable(faults=list(_setting_faults(table, source)))
    if staged.faults:
        return staged
    parts, hashes = [], []
    to_read: list[SourceFile | None] = list(files) if files else [None]
    for file in to_read:
        try:
            grid, sha256 = read_source(file, request)
            parts.append(select_part(table, grid, request))
            hashes.append(sha256)
        except InputError as error:
            staged.faults += error.faults
    if staged.faults:
        return staged

    frames = parse_parts(table, parts, request, settings.general)
    frames = [_without_totals(table, part, rows) for part, rows in zip(parts, frames, strict=True)]
    for part, rows, sha256 in zip(parts, frames, hashes, strict=True):
        staged.files.append(_account(part, rows.height, sha256))
        staged.faults += part.grid.faults
        staged.notices += part.grid.notices
        part.cells.clear()
    staged.faults += _copies(staged.files, frames)
    if any(rows.height for rows in frames):
        labels = [part.grid.file for part in parts]
        with database.cursor() if database else connect() as connection:
            _write(connection, table, dict(zip(labels, frames, strict=True)), folder)
    return staged


def _setting_faults(table: Table, source: SourceSettings) -> Iterator[Fault]:
    def fault(key: str, expected: str, value: str) -> Fault:
        return Fault("haulplan.toml", expected, column=f"sources.{table.name}.{key}", value=value)

    named = {key: list(getattr(source, key)) for key in ("columns", "constants", "values", "units")}
    named["line_number_as"] = [source.line_number_as] if source.line_number_as else []
    for key, names in named.items():
        for name in names:
            if name not in table.column_names:
                yield fault(
                    key, f"a column of {table.name}{suggestion(name, table.column_names)}", name
                )
    for name, count in Counter(
        named["columns"] + named["constants"] + named["line_number_as"]
    ).items():
        if count > 1 or source.columns.get(name) == []:
            yield fault("columns", "exactly one source for this column", name)
    for name, unit in source.units.items():
        if name in table.column_names:
            is_number = table[name].type is ColumnType.NUMBER
            try:
                convert(pl.Series([1.0]), unit, table[name].unit if is_number else "")
            except ValueError as error:
                yield fault(f"units.{name}", str(error), unit)


def _without_totals(table: Table, part: Part, rows: pl.DataFrame) -> pl.DataFrame:
    if part.totals_label is None:
        return rows
    grid, line = part.grid, rows["source_line"][-1]
    if not is_totals_row(table, rows, part.totals_label):
        grid.notices.append(
            f"{grid.file}, line {line}: starts with {part.totals_label!r} but is no sum of the "
            "rows above, so it is kept"
        )
        return rows
    grid.set_aside["totals"] += 1
    grid.faults = [fault for fault in grid.faults if fault.line != line]
    grid.notices.append(f"{grid.file}, line {line}: a totals row, left out")
    return rows.head(-1)


def _account(part: Part, rows_kept: int, sha256: str) -> InputFile:
    grid = part.grid
    if grid.rows_read != rows_kept + grid.set_aside.total():
        raise RuntimeError(
            f"{grid.file}: read {grid.rows_read} rows, kept {rows_kept}, left out {grid.set_aside}"
        )
    left_out = dict(+grid.set_aside)
    return InputFile(
        grid.file,
        sha256,
        grid.rows_read,
        rows_kept,
        left_out,
        list(part.cells),
        part.unused_headings,
    )


def _copies(read: list[InputFile], frames: list[pl.DataFrame]) -> Iterator[Fault]:
    """A part saved twice, in whatever format, would count twice in a table with no key."""
    first: dict[object, str] = {}
    for file, rows in zip(read, frames, strict=True):
        if len(read) > 1 and rows.height and rows.width > 1:
            names = sorted(set(rows.columns) - {"source_line"})
            hashes = rows.select(pl.col(names).cast(pl.String)).hash_rows()
            original = first.setdefault((*names, rows.height, hashes.sum()), file.file)
            if original != file.file:
                yield Fault(file.file, f"a part of its own, but this is a copy of {original}")


def _write(
    connection: duckdb.DuckDBPyConnection,
    table: Table,
    parts: dict[str, pl.DataFrame],
    folder: Path,
) -> None:
    """Through DuckDB, which gives each declared column its type and its default."""
    named = {f"part_{number}": rows for number, rows in enumerate(parts.values())}
    selects = (
        f"SELECT {', '.join(_select(c, c.name in rows.columns) for c in table.columns)}, "
        f"{literal(label)} AS source_file, source_line FROM {name}"
        for label, (name, rows) in zip(parts, named.items(), strict=True)
    )
    for name, rows in named.items():
        connection.register(name, rows)
    file = folder / f"{table.name}.parquet"
    connection.execute("SET enable_progress_bar = false")
    connection.execute("SET max_expression_depth = 100000")  # One level for each part.
    connection.execute(f"COPY ({' UNION ALL '.join(selects)}) TO {literal(str(file))}")


def _select(column: Column, is_given: bool) -> str:
    name, sql_type = identifier(column.name), column.type.value
    default = "NULL" if column.default is None else literal(str(column.default))
    return f"coalesce({name if is_given else 'NULL'}::{sql_type}, {default}::{sql_type}) AS {name}"
