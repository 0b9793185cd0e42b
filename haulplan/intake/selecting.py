"""Choosing a grid's columns and rows: headings, the settings' mapping and filters, empty rows."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import polars as pl

from haulplan.errors import Fault, InputError
from haulplan.intake.cells.column import CELL, Cells
from haulplan.intake.grid import Grid, Request
from haulplan.intake.names import cell_text, folded
from haulplan.intake.settings import Cell, SourceSettings
from haulplan.intake.totals import footer_lines, totals_label
from haulplan.schema import Table
from haulplan.text import counted, listed, suggestion


@dataclass
class Part:
    """One source's cells under the table's own column names."""

    grid: Grid
    lines: pl.Series
    cells: dict[str, Cells] = field(default_factory=dict)
    unused_headings: list[str] = field(default_factory=list)
    totals_label: str | None = None
    """Set if the last row calls itself a total."""


def known_headings(table: Table, settings: SourceSettings) -> set[str]:
    mapped = (h for headings in settings.columns.values() for h in _as_list(headings))
    return {folded(name) for name in (*table.column_names, *mapped, *settings.keep, *settings.drop)}


def select_part(table: Table, grid: Grid, request: Request) -> Part:
    """Takes the cells out of `grid`, which keeps the account of the rows left out."""
    settings = request.settings
    positions = _column_positions(table, grid, request)
    filters = {key: _filter_positions(key, grid, request) for key in ("keep", "drop")}
    used = sorted({p for found in positions.values() for p in found})
    consulted = {*used, *filters["keep"], *filters["drop"]}
    is_kept = _kept_rows(grid, used, filters, request)

    part = Part(grid, grid.lines.filter(is_kept))
    for name, found in positions.items():
        cells = _joined([grid.cells[position] for position in found])
        part.cells[name] = cells if is_kept.all() else cells.filter(is_kept)
    for name, value in settings.constants.items():
        is_typed = not isinstance(value, str)
        part.cells[name] = Cells.constant(cell_text(value), len(part.lines), is_typed=is_typed)
    if settings.line_number_as:
        part.cells[settings.line_number_as] = Cells.of(part.lines.cast(pl.String))
    if is_kept.any():
        last = is_kept.arg_true()[-1]
        part.totals_label = totals_label(column[last] for column in grid.cells)
    _note_commented_rows(grid, is_kept)
    part.unused_headings = [
        heading.strip() or f"column {position + 1}"
        for position, heading in enumerate(grid.header)
        if position not in consulted
        and (heading.strip() or grid.cells[position].distinct["cell"].count())
    ]
    if part.unused_headings:
        spare = [name for name in table.column_names if name not in part.cells]
        named = listed(repr(h[:60]) + suggestion(h[:60], spare) for h in part.unused_headings)
        grid.notices.append(
            f"{grid.file}: {counted(len(part.unused_headings), 'unknown column')} ignored: {named}"
        )
    grid.cells = []
    return part


def _column_positions(table: Table, grid: Grid, request: Request) -> dict[str, list[int]]:
    settings = request.settings
    positions = {
        name: [
            _position(heading, f"columns.{name}", grid, request) for heading in _as_list(headings)
        ]
        for name, headings in settings.columns.items()
    }
    # A heading that is mapped to one column may still be named like another.
    taken = {found[0] for found in positions.values() if len(found) == 1}
    by_heading = defaultdict(list)
    for position, heading in enumerate(grid.header):
        if position not in taken:
            by_heading[folded(heading)].append(position)
    for name in table.column_names:
        if name in positions or not (found := by_heading[folded(name)]):
            continue
        if name in settings.constants or name == settings.line_number_as:
            expected = f"no such column, since sources.{table.name} supplies {name}"
            grid.faults.append(
                Fault(grid.file, expected, grid.header_line, name, grid.header[found[0]])
            )
        elif len(found) > 1:
            headings = listed(grid.header[position] for position in found)
            grid.faults.append(
                Fault(grid.file, "this column only once", grid.header_line, name, headings)
            )
        positions[name] = found[:1]
    return positions


def _filter_positions(key: str, grid: Grid, request: Request) -> dict[int, list[Cell]]:
    rules: dict[str, Cell | list[Cell]] = getattr(request.settings, key)
    return {
        _position(heading, key, grid, request): values if isinstance(values, list) else [values]
        for heading, values in rules.items()
    }


def _position(heading: str, key: str, grid: Grid, request: Request) -> int:
    exact = [p for p, candidate in enumerate(grid.header) if candidate.strip() == heading]
    found = exact or [
        p for p, candidate in enumerate(grid.header) if folded(candidate) == folded(heading)
    ]
    if len(found) != 1:
        cause = ", only once" if found else suggestion(heading, grid.header)
        expected = f"the heading {heading!r} that {request.setting(key)} names{cause}"
        raise InputError([Fault(grid.file, expected, grid.header_line)])
    return found[0]


def _kept_rows(
    grid: Grid, used: list[int], filters: dict[str, dict[int, list[Cell]]], request: Request
) -> pl.Series:
    is_kept = pl.repeat(True, len(grid.lines), eager=True)

    def in_all(tests: Iterable[tuple[int, pl.Expr]]) -> pl.Series:
        rows = is_kept
        for position, test in tests:
            rows = rows & grid.cells[position].by_row(test)
            if not rows.any():
                break
        return rows

    everything = range(len(grid.cells))
    reasons = {
        "empty": in_all((p, CELL.is_null()) for p in everything),
        "filtered out": ~(
            in_all((p, _matches(values)) for p, values in filters["keep"].items())
            & in_all((p, ~_matches(values)) for p, values in filters["drop"].items())
        ),
        "empty in every column that is used": in_all(
            (p, CELL.is_null()) for p in used or everything
        ),
        "a footer": grid.lines.is_in(footer_lines(grid)),
        "a repeat of the header": in_all(
            (p, CELL.fill_null("") == grid.header[p].strip()) for p in everything
        ),
    }
    for reason, rows in reasons.items():
        applies = rows & is_kept
        if count := int(applies.sum()):
            grid.set_aside[reason] += count
            is_kept &= ~applies
            if reason not in ("empty", "filtered out"):
                lines = listed(grid.lines.filter(applies))
                grid.notices.append(
                    f"{grid.file}: {counted(count, 'row')} left out as {reason}: line {lines}"
                )
    if grid.set_aside["filtered out"] and not is_kept.any():
        grid.notices.append(f"{grid.file}: the filter in sources.{request.table} leaves no row")
    return is_kept


def _note_commented_rows(grid: Grid, is_kept: pl.Series) -> None:
    """With all its cells, such a row could as well have an id like #12."""
    for first_column in grid.cells[:1]:
        is_marked = first_column.by_row(CELL.str.starts_with("#").fill_null(False)) & is_kept
        if 0 < is_marked.sum() < is_kept.sum():
            grid.notices.append(
                f"{grid.file}: rows that start with # but have every cell count as data: "
                f"line {listed(grid.lines.filter(is_marked))}"
            )


def _matches(values: list[Cell]) -> pl.Expr:
    patterns = (".*".join(map(pl.escape_regex, cell_text(v).strip().split("*"))) for v in values)
    return CELL.fill_null("").str.contains(f"(?is)^(?:{'|'.join(patterns)})$")


def _joined(columns: list[Cells]) -> Cells:
    if len(columns) == 1:
        return columns[0]
    joined = pl.concat_str(
        [column.by_row() for column in columns], separator=" ", ignore_nulls=True
    )
    return Cells.of(pl.select(joined).to_series())


def _as_list(headings: str | list[str]) -> list[str]:
    return [headings] if isinstance(headings, str) else headings
