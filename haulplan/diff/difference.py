"""One line of a comparison."""

import math
from typing import Any, NamedTuple


class Difference(NamedTuple):
    section: str
    subject: str
    item: str | None
    figure: str | None
    before: Any
    after: Any
    change: float | None = None
    change_share: float | None = None


def compared(
    section: str, subject: str, item: str | None, figure: str | None, before: Any, after: Any
) -> Difference:
    if not (_is_number(before) and _is_number(after)):
        return Difference(section, subject, item, figure, before, after)
    # Sums differ in their last digits with the order of their rows.
    change = 0.0 if math.isclose(before, after, rel_tol=1e-12) else after - before
    share = change / abs(before) if before else None
    return Difference(section, subject, item, figure, before, after, change, share)


def _is_number(value: object) -> bool:
    return type(value) in (int, float)
