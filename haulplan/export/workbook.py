"""The sheets as one formatted Excel workbook."""

import functools
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from haulplan.errors import Fault, InputError
from haulplan.export.columns import Look, looks
from haulplan.export.contents import Sheet
from haulplan.export.gathering import Filled

EXCEL_ROWS = 1_048_576
_LONGEST_CELL = 32_767
_MOST_PAGE_BREAKS = 1023
_A4 = 9
_HEADING = {"bold": True, "font_color": "white", "bg_color": "#1F3864", "text_wrap": True}
_ROW_STYLES: dict[str, dict[str, object]] = {
    "plain": {},
    "ruled": {"top": 1, "top_color": "#A6A6A6"},
    "total": {"top": 1, "bold": True},
}

Row = tuple[Any, ...]
Writer = Callable[[int, int, Any, Any], object]


def write_workbook(sheets: Sequence[Filled], file: Path, most_rows: int = EXCEL_ROWS) -> None:
    """Rows beyond `most_rows`, the heading included, go on in further sheets."""
    options = {"constant_memory": True, "tmpdir": str(file.parent), "nan_inf_to_errors": True}
    try:
        with xlsxwriter.Workbook(file, options) as book:
            for filled in sheets:
                _add_sheets(book, filled, most_rows - 1)
    except FileCreateError as error:
        raise OSError(str(error)) from None


def _add_sheets(book: Any, filled: Filled, rows_per_sheet: int) -> None:
    columns, rows = looks(filled), _fetched(filled)
    for number in range(max(math.ceil(filled.row_count / rows_per_sheet), 1)):
        page = book.add_worksheet(filled.sheet.title + (f" {number + 1}" if number else ""))
        row_count = min(filled.row_count - number * rows_per_sheet, rows_per_sheet)
        _set_up(book, page, filled.sheet, columns, row_count)
        _write_rows(book, page, filled, columns, itertools.islice(rows, row_count))


def _fetched(filled: Filled) -> Iterator[Row]:
    result = filled.connection.execute(f"FROM {filled.table}")
    while batch := result.fetchmany(10_000):
        yield from batch


def _set_up(book: Any, page: Any, sheet: Sheet, columns: list[Look], row_count: int) -> None:
    page.set_row(0, 32)
    for position, look in enumerate(columns):
        page.set_column(position, position, look.width)
        style = _HEADING | _aligned(look) | {"valign": "top"}
        page.write_string(0, position, look.heading, book.add_format(style))
    page.freeze_panes(1, sheet.frozen_columns)
    if not sheet.ends_in_total:
        page.autofilter(0, 0, row_count, len(columns) - 1)
    # Otherwise Excel offers to turn an id such as 007 into a number.
    page.ignore_errors({"number_stored_as_text": f"A1:XFD{EXCEL_ROWS}"})
    page.set_landscape()
    page.set_paper(_A4)
    page.fit_to_pages(1, 0)
    page.repeat_rows(0)
    page.set_footer("&L&A&RPage &P of &N")


def _write_rows(
    book: Any, page: Any, filled: Filled, columns: list[Look], rows: Iterable[Row]
) -> None:
    sheet, names = filled.sheet, list(filled.types)
    writers = [_writer(page, kind) for kind in filled.types.values()]
    formats = {
        name: [
            book.add_format(style | _aligned(look) | {"num_format": look.number_format})
            for look in columns
        ]
        for name, style in _ROW_STYLES.items()
    }

    def changes(column: str | None, row: Row, before: Row | None) -> bool:
        if column is None or before is None:
            return False
        return bool(row[names.index(column)] != before[names.index(column)])

    page_breaks, before = [], None
    for line, row in enumerate(rows, 1):
        style = "ruled" if changes(sheet.rule_between, row, before) else "plain"
        if sheet.ends_in_total and line == filled.row_count:
            style = "total"
        if changes(sheet.page_for_each, row, before):
            page_breaks.append(line)
        for position, (value, cell_format) in enumerate(zip(row, formats[style], strict=True)):
            if value is not None:
                writers[position](line, position, value, cell_format)
            elif style != "plain":
                page.write_blank(line, position, None, cell_format)
        before = row
    page.set_h_pagebreaks(page_breaks[:_MOST_PAGE_BREAKS])


def _aligned(look: Look) -> dict[str, object]:
    # The indent keeps text clear of a number on its left.
    return {"align": "left", "indent": 1} if look.is_text else {"align": "right"}


def _writer(page: Any, kind: str) -> Writer:
    """By the column's type, never by the look of a value, so text cannot become a formula."""
    writers: dict[str, Writer] = {
        "VARCHAR": functools.partial(_write_text, page),
        "TIMESTAMP": page.write_datetime,
        "number": page.write_number,
    }
    return writers.get(kind, writers["number"])


def _write_text(page: Any, line: int, position: int, text: str, cell_format: Any) -> None:
    if len(text) > _LONGEST_CELL:
        expected = f"at most {_LONGEST_CELL:,} characters in a cell; --format csv has no limit"
        raise InputError([Fault(f"sheet {page.name}", expected, line + 1, value=text)])
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take such text for its own markup, and write it unescaped.
        page.write_rich_string(line, position, text[0], text[1], text[2:], cell_format)
    else:
        page.write_string(line, position, text, cell_format)
