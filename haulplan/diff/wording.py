"""A comparison as text for a terminal."""

from collections.abc import Iterable, Iterator
from itertools import groupby, islice

from haulplan.diff.comparison import Comparison
from haulplan.diff.difference import Difference
from haulplan.diff.inputs import TableChanges
from haulplan.diff.results import TOTAL
from haulplan.figures import aligned, figure
from haulplan.scenarios.cells import as_written
from haulplan.text import counted, listed

_MOST_PARTS = 6
_MOST_CELLS = 3
_HEADINGS = ("before", "after", "change", "")


def comparison_lines(comparison: Comparison) -> Iterator[str]:
    for side, run in (("Before", comparison.before), ("After", comparison.after)):
        yield f"{side:<8}{run.run_id}, scenario {run.manifest['scenario']}"
    yield "\nSettings" + ("" if comparison.settings else ": the same")
    yield from (f"  {row.subject}: {_from_to(row)}" for row in comparison.settings)
    yield "\nInputs" + ("" if comparison.inputs else ": the same")
    for table in comparison.inputs:
        yield from _input_lines(table)
    for section, rows in groupby(comparison.results, key=lambda row: row.section):
        yield ""
        yield from _section_lines(section.capitalize(), list(rows))
    yield from (f"\n{note}" for note in comparison.notes)


def _input_lines(table: TableChanges) -> Iterator[str]:
    columns = listed(f"{name} in {count:,}" for name, count in table.cells_by_column.items())
    counts = {
        "added": table.added.height,
        "removed": table.removed.height,
        f"changed ({columns})": table.changed.height,
    }
    yield f"  {table.name}: " + ", ".join(
        f"{counted(count, 'row')} {how}" for how, count in counts.items() if count
    )
    for row in islice(table.details(), _MOST_CELLS):
        what = row.after if row.figure == "row" else f"{row.figure} {_from_to(row)}"
        yield f"      {row.item}: {what}"


def _from_to(row: Difference) -> str:
    return " → ".join("empty" if v is None else as_written(v) for v in (row.before, row.after))


def _section_lines(title: str, rows: list[Difference]) -> Iterator[str]:
    if all(row.change == 0 for row in rows):
        yield f"{title}: the same"
        return
    numbers = [row for row in rows if str not in (type(row.before), type(row.after))]
    yield from aligned([(title, *_HEADINGS), *_cells(numbers)])
    words = [row for row in rows if str in (type(row.before), type(row.after))]
    for shown, rest in _groups(words):
        yield from (f"  {_label(row)}: {_from_to(row)}" for row in shown)
        yield from rest


def _cells(rows: list[Difference]) -> Iterator[tuple[str, ...]]:
    for shown, rest in _groups(rows):
        for row in shown:
            change = figure(row.change, signed=True)
            share = f"{row.change_share:+.1%}" if row.change_share else ""
            yield f"  {_label(row)}", figure(row.before), figure(row.after), change, share
        yield from ((line, "", "", "", "") for line in rest)


def _groups(rows: Iterable[Difference]) -> Iterator[tuple[list[Difference], list[str]]]:
    """The first rows of each kind, and a line for the rest if there are more."""
    for (subject, _), group in groupby(rows, key=lambda row: (row.subject, row.figure)):
        alike = list(group)
        hidden = 0 if subject == TOTAL else max(len(alike) - _MOST_PARTS, 0)
        yield alike[: len(alike) - hidden], [f"    and {hidden:,} more"] if hidden else []


def _label(row: Difference) -> str:
    if row.subject == TOTAL:
        return f"{row.item or ''} {row.figure}".strip()
    return f"{row.subject} {row.item or '(none)'}, {row.figure}"
