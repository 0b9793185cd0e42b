"""Rows as an aligned table, CSV or JSON."""

import csv
import itertools
import json
import math
import sys
from collections.abc import Iterable, Sequence
from decimal import Decimal

from haulplan.export.formulas import defused
from haulplan.text import printable

_MOST_TABLE_ROWS = 200

Row = Sequence[object]


def print_rows(columns: Sequence[str], rows: Iterable[Row], style: str) -> None:
    {"table": _print_table, "csv": _print_csv, "json": _print_json}[style](columns, rows)


def _print_table(columns: Sequence[str], rows: Iterable[Row]) -> None:
    fetched = list(itertools.islice(rows, _MOST_TABLE_ROWS + 1))
    shown = fetched[:_MOST_TABLE_ROWS]
    padded = []
    for position, name in enumerate(columns):
        values = [row[position] for row in shown]
        heading, *cells = (
            printable(cell).replace("\n", "\\n") for cell in (name, *_table_cells(values))
        )
        width = max(map(len, (heading, *cells)))
        pad = str.rjust if any(map(_is_number, values)) else str.ljust
        padded.append([pad(cell, width) for cell in (heading, "-" * width, *cells)])
    for line in zip(*padded, strict=True):
        print("  ".join(line).rstrip())
    if len(fetched) > len(shown):
        print(f"The first {len(shown)} rows. --format csv or json gives all.")


def _table_cells(values: list[object]) -> list[str]:
    """Floats in a column share their decimals: enough for four digits of the smallest."""
    sizes = [abs(v) for v in values if isinstance(v, float) and math.isfinite(v) and v != round(v)]
    decimals = min(max(3 - math.floor(math.log10(min(sizes))), 2), 10) if sizes else 0
    return [
        f"{value:,.{decimals}f}" if isinstance(value, float) else _plain(value) for value in values
    ]


class _UnixLines:
    def write(self, line: str) -> None:
        sys.stdout.write(line.removesuffix("\r\n") + "\n")


def _print_csv(columns: Sequence[str], rows: Iterable[Row]) -> None:
    # Python 3.11 quotes a carriage return only if it is in the line's ending.
    writer = csv.writer(_UnixLines(), lineterminator="\r\n")
    writer.writerows(map(_csv_cell, row) for row in itertools.chain([columns], rows))


def _csv_cell(value: object) -> str:
    return defused(value) if isinstance(value, str) else _plain(value)


def _print_json(columns: Sequence[str], rows: Iterable[Row]) -> None:
    # A join can repeat a name, and an object keeps only one value for each.
    keys = [f"{c}_{i + 1}" if c in columns[:i] else c for i, c in enumerate(columns)]
    print("[", end="")
    for position, row in enumerate(rows):
        record = dict(zip(keys, map(_json_value, row), strict=True))
        print("," if position else "", json.dumps(record, default=str), sep="\n", end="")
    print("\n]")


def _json_value(value: object) -> object:
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    return value


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def _plain(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)
