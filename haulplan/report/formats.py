"""Figures and times as people read them."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

_MOST_DECIMALS = 9


def number(value: float, decimals: int = 0, *, signed: bool = False) -> str:
    rounded = round(value, decimals)
    sign = "−" if rounded < 0 else "+" if signed and rounded > 0 else ""
    return f"{sign}{abs(rounded):,.{decimals}f}"


def amount(value: float) -> str:
    """Whole units, or three significant digits where that is more."""
    return number(value, _decimals_for(abs(value)))


def percent(share: float, decimals: int = 1, *, signed: bool = False) -> str:
    return number(100 * share, decimals, signed=signed) + "%"


def whole_parts(parts: Sequence[float], total: int) -> list[int]:
    """Round the parts so that they add up to `total`; those that rounding hurt most give way."""
    rounded = [round(part) for part in parts]
    movable = [i for i, part in enumerate(parts) if part]
    if (missing := total - sum(rounded)) and movable:
        step = 1 if missing > 0 else -1
        by_need = sorted(movable, key=lambda i: step * (rounded[i] - parts[i]))
        for turn in range(abs(missing)):
            rounded[by_need[turn % len(by_need)]] += step
    return rounded


def cells(column: pl.Series) -> list[str]:
    """A column as text. Its type and the end of its name choose the format."""
    if column.dtype == pl.Datetime:
        column = _local_times(column)
    elif column.dtype == pl.Boolean:
        column = column.replace_strict({True: "yes", False: "no"}, return_dtype=pl.String)
    if not column.dtype.is_numeric():
        return column.cast(pl.String).fill_null("").to_list()
    values = column.cast(pl.Float64).fill_nan(None)
    signed = column.name.endswith(("_change", "_difference"))
    if column.name.endswith(("_share", "_change")):
        return ["" if value is None else percent(value, signed=signed) for value in values]
    decimals = _column_decimals(column)
    return ["" if value is None else number(value, decimals, signed=signed) for value in values]


def hovers(rows: pl.DataFrame, heading: str, labels: Mapping[str, str]) -> list[str]:
    """For each row, its `heading` column and a line for each of the labelled cells it has."""
    lines = [
        [f"\n{label}: {cell}" if cell else "" for cell in cells(rows[name])]
        for name, label in labels.items()
    ]
    return ["".join(parts) for parts in zip(cells(rows[heading]), *lines, strict=True)]


def _decimals_for(size: float) -> int:
    if size >= 100 or size == 0:
        return 0
    return min(max(2, 2 - math.floor(math.log10(size))), _MOST_DECIMALS)


def _column_decimals(column: pl.Series) -> int:
    """One precision for the whole column, so that its digits line up."""
    sizes = np.abs(column.cast(pl.Float64).to_numpy())
    sizes = sizes[np.isfinite(sizes) & (sizes > 10.0**-_MOST_DECIMALS)]
    is_litres = column.name.endswith("_l") and not column.name.endswith("per_l")
    if column.dtype.is_integer() or is_litres or not sizes.size or sizes.max() >= 1000:
        return 0
    typical = float(np.median(sizes))
    if column.name.endswith(("_km", "_t", "hours")) and "per_" not in column.name:
        return int(typical < 100)
    return _decimals_for(typical)


def _local_times(instants: pl.Series) -> pl.Series:
    """The hour that comes twice when clocks go back is told apart by its zone's name."""
    assert isinstance(instants.dtype, pl.Datetime)
    times = instants.dt.strftime("%a %-d %b %H:%M")
    wall_clock = instants.dt.replace_time_zone(None)
    is_plain = wall_clock.dt.replace_time_zone(instants.dtype.time_zone, ambiguous="null")
    return times.zip_with(is_plain.is_not_null(), times + instants.dt.strftime(" %Z"))
