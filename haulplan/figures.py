"""Numbers and columns for a terminal."""

import math
from collections.abc import Iterator, Sequence


def figure(value: float | None, *, signed: bool = False) -> str:
    """To four digits or to the whole number, whichever says more."""
    if value is None:
        return ""
    if value == 0:
        return "0"
    decimals = 0 if value == round(value) else max(3 - math.floor(math.log10(abs(value))), 0)
    return f"{value:{'+' if signed else ''},.{min(decimals, 12)}f}"


def aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """The first column to the left, and the others to the right."""
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    for label, *cells in rows:
        yield "  ".join([label.ljust(first), *map(str.rjust, cells, widths)]).rstrip()
