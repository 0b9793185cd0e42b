"""The `sensitivity` table as text: a tornado for each measure."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from haulplan.figures import aligned, figure
from haulplan.sensitivity.measures import MEASURES

_HALF_WIDTH = 16
_LONGEST_NOTE = 200
_EFFECT, _NOISE = "█", "░"


def tornado_lines(table: pl.DataFrame) -> Iterator[str]:
    for (name,), rows in table.group_by("measure", maintain_order=True):
        first = rows.row(0, named=True)
        base = "no plan" if first["base_value"] is None else figure(first["base_value"])
        title = f"{MEASURES[name].description} ({name}): {base} {first['unit']}"
        solved = rows.filter(pl.col("value").is_not_null())
        if (solved["change"].ne_missing(0)).any():
            yield from (title, *_bars(solved), "")
        elif solved.height:
            yield from (f"{title}, at every step that was solved", "")
    if table.filter(~pl.col("is_effect"), pl.col("change") != 0).height:
        yield f"{_NOISE} is within the noise of the search, and may be no effect at all."
    noted = table.select("sweep", "step", "status", "note").drop_nulls().unique(maintain_order=True)
    for sweep, step, status, note in noted.iter_rows():
        cut = "…" if len(note) > _LONGEST_NOTE else ""
        yield f"{sweep} {step}, {status}: {note[:_LONGEST_NOTE]}{cut}"


def _bars(rows: pl.DataFrame) -> Iterator[str]:
    """The sweep that moves the figure most comes first."""
    size = pl.col("change").abs()
    rows = rows.sort(size.max().over("sweep"), descending=True, maintain_order=True).with_columns(
        width=pl.when(size > 0)
        .then((size / size.max() * _HALF_WIDTH).round().clip(1))
        .otherwise(0),
        label=pl.when(pl.col("sweep").is_first_distinct()).then("sweep").otherwise(pl.lit("")),
    )
    return aligned([_cells(row) for row in rows.iter_rows(named=True)])


def _cells(row: dict[str, Any]) -> tuple[str, ...]:
    bar = (_EFFECT if row["is_effect"] else _NOISE) * int(row["width"])
    left, right = (bar, "") if (row["change"] or 0) < 0 else ("", bar)
    return (
        f"  {row['label']}",
        row["step"],
        f"{left:>{_HALF_WIDTH}}│{right:<{_HALF_WIDTH}}",
        figure(row["value"]),
        "" if row["change_share"] is None else f"{row['change_share']:+.2%}",
    )
