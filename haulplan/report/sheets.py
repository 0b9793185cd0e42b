"""Rows of instructions, gathered into a printable sheet for each driver."""

from collections.abc import Mapping
from itertools import groupby
from operator import itemgetter

import polars as pl

from haulplan.report.blocks import Sheet
from haulplan.report.formats import cells

_MARKUP_BYTES_PER_ROW = 32


def within_bytes(rows: pl.DataFrame, group: str, most_bytes: int) -> pl.DataFrame:
    """The first whole groups whose rows fit. Long ids make a count of rows a poor measure."""
    text_bytes = pl.sum_horizontal(pl.selectors.string().exclude("sheet", group).str.len_bytes())
    figure_bytes = 12 * (rows.width - rows.select(pl.selectors.string()).width)
    sized = rows.with_columns(bytes=(text_bytes + figure_bytes + _MARKUP_BYTES_PER_ROW).cum_sum())
    return sized.filter(pl.max("bytes").over(group) <= most_bytes).drop("bytes")


def gather_sheets(
    rows: pl.DataFrame, group: str, columns: list[str], subtitles: Mapping[str, str]
) -> list[Sheet]:
    """A sheet for each value of the column `sheet`, with its rows in the order given."""
    ordered = rows.sort("sheet", maintain_order=True)
    lines = zip(*(cells(ordered[name]) for name in columns), strict=True)
    keyed = zip(ordered["sheet"], ordered[group], lines, strict=True)
    return [
        Sheet(
            title,
            subtitles[title],
            [[line for _, _, line in part] for _, part in groupby(its_rows, itemgetter(1))],
        )
        for title, its_rows in groupby(keyed, itemgetter(0))
    ]
