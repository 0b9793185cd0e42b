"""What an explanation holds, whatever it explains and however it is shown."""

import math
from dataclasses import dataclass, field

from haulplan.errors import AuditError
from haulplan.store.reading import Record
from haulplan.store.runs import Run

_TOLERANCE = 1e-7


@dataclass(frozen=True)
class Section:
    """A table whose rows are named by `part`. With a `total`, their `cost` adds up to it."""

    name: str
    title: str
    rows: list[Record]
    total: float | None = None
    total_label: str = "total"
    headings: dict[str, str] = field(default_factory=dict)
    """For columns whose heading depends on what is explained."""
    can_fold: bool = False
    """The rows are many and sorted by size, so a reader can do without the tail."""

    def __post_init__(self) -> None:
        if self.total is None:
            return
        costs = [row["cost"] for row in self.rows]
        if abs(math.fsum(costs) - self.total) > _TOLERANCE * max(math.fsum(map(abs, costs)), 1):
            raise AuditError(
                f"{self.title}: the parts add up to {math.fsum(costs)}, not to the published "
                f"{self.total}. The run's files were changed, or this is a defect in haulplan."
            )

    @property
    def columns(self) -> list[str]:
        """Those with any value, in the rows' order."""
        names = dict.fromkeys(name for row in self.rows for name in row)
        return [name for name in names if any(row.get(name) is not None for row in self.rows)]


@dataclass(frozen=True)
class Explanation:
    run: Run
    subject: Record
    """The key of what is explained, with the defaults filled in."""
    total: float
    headline: list[str]
    sections: list[Section]
    notes: list[str]


def with_shares(rows: list[Record], total: float) -> list[Record]:
    return [row | {"share": row["cost"] / total if total else None} for row in rows]
