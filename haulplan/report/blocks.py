"""What a report is made of. All text in these is plain; the page escapes it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

import polars as pl

from haulplan.report.formats import cells

MOST_TABLE_ROWS = 2000
WHERE_THE_REST_IS = "`haulplan query` reads them all."

Json = dict[str, Any]


@dataclass(frozen=True)
class View:
    """One plotly figure. Its layout is laid over the chart's."""

    traces: list[Json]
    label: str = ""
    layout: Json = field(default_factory=dict)


@dataclass(frozen=True)
class Chart:
    """With several views the reader picks one, and only that one is drawn."""

    kind: ClassVar[str] = "chart"
    id: str
    title: str
    note: str
    views: list[View]
    layout: Json
    picker: str = "Show"
    zooms: Sequence[tuple[str, str, str]] = ()
    """Buttons that set the x axis: label, start and end."""
    is_half: bool = False


@dataclass(frozen=True)
class Table:
    kind: ClassVar[str] = "table"
    id: str
    title: str
    note: str
    headings: list[str]
    is_numeric: list[bool]
    rows: list[tuple[str, ...]]
    has_total: bool
    """The last row sums the others up, so it stays last."""


@dataclass(frozen=True)
class Sheet:
    title: str
    subtitle: str
    groups: list[list[tuple[str, ...]]]
    """Rows that stay on one page. The first of each group is its heading."""


@dataclass(frozen=True)
class Sheets:
    """Pages to print and hand to drivers."""

    kind: ClassVar[str] = "sheets"
    id: str
    title: str
    note: str
    headings: list[str]
    sheets: list[Sheet]


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    note: str = ""


Block = Chart | Table | Sheets


@dataclass(frozen=True)
class Section:
    id: str
    title: str
    headline: str
    """Its finding in a sentence. The first section's heads the page."""
    blocks: Sequence[Block | None]
    """None stands for a block with nothing to show."""
    tiles: Sequence[Tile] = ()
    alerts: Sequence[str] = ()
    """What nobody may miss; shown under the page's headline."""


def table(
    id: str,
    title: str,
    rows: pl.DataFrame,
    headings: Mapping[str, str],
    note: str = "",
    *,
    has_total: bool = False,
) -> Table | None:
    """The columns named in `headings` that hold anything. Put the rows that matter most first."""
    if rows.is_empty():
        return None
    shown = rows.head(MOST_TABLE_ROWS)
    columns = [shown[name] for name in headings if shown[name].null_count() < shown.height]
    return Table(
        id,
        title,
        f"{note} {left_out(shown.height, rows.height, 'rows')}".strip(),
        [headings[column.name] for column in columns],
        [column.dtype.is_numeric() for column in columns],
        list(zip(*map(cells, columns), strict=True)),
        has_total,
    )


def left_out(shown: int, count: int, things: str, which: str = "first") -> str:
    if shown >= count:
        return ""
    return (
        f"Only the {which} {shown:,} of {count:,} {things} are shown; "
        f"the other {count - shown:,} are left out. {WHERE_THE_REST_IS}"
    )


def parts_by(rows: pl.DataFrame, column: str) -> dict[Any, pl.DataFrame]:
    """The rows of each value, in order of first appearance."""
    return {key: part for (key,), part in rows.partition_by(column, as_dict=True).items()}
