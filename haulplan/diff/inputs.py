"""The rows and cells of the input tables that differ between two runs."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from haulplan.catalog import INPUT_TABLES
from haulplan.diff.difference import Difference, compared
from haulplan.errors import Fault, InputError
from haulplan.schema import Table
from haulplan.schema.column import ColumnType
from haulplan.store.runs import Run

_AFTER = " after"
_TWIN = "twin number"


@dataclass(frozen=True)
class TableChanges:
    name: str
    identity: list[str]
    """The columns that tell which row is which."""
    added: pl.DataFrame
    removed: pl.DataFrame
    changed: pl.DataFrame
    """Each row as it was, beside its later values."""
    cells_by_column: dict[str, int]

    def counts(self) -> Iterator[Difference]:
        rows = {"added": self.added, "removed": self.removed, "changed": self.changed}
        counts = {f"rows {how}": frame.height for how, frame in rows.items() if frame.height}
        counts |= {f"{name} changed": count for name, count in self.cells_by_column.items()}
        for figure, count in counts.items():
            yield Difference("inputs", self.name, None, figure, None, None, count)

    def details(self) -> Iterator[Difference]:
        for row in self.changed.iter_rows(named=True):
            for name in self.cells_by_column:
                if (old := row[name]) != (new := row[name + _AFTER]):
                    yield compared("inputs", self.name, self._label(row), name, old, new)
        for row in self.removed.iter_rows(named=True):
            yield Difference("inputs", self.name, self._label(row), "row", "present", "removed")
        for row in self.added.iter_rows(named=True):
            yield Difference("inputs", self.name, self._label(row), "row", "absent", "added")

    def _label(self, row: dict[str, object]) -> str:
        return ", ".join(str(row[name]) for name in self.identity if row[name] is not None) or "all"


def input_changes(before: Run, after: Run) -> list[TableChanges]:
    """Runs of different flows read different tables, so only those of both are compared."""
    held = all if before.manifest["flow"] != after.manifest["flow"] else any
    time_zone = after.manifest["settings"]["time_zone"]
    changes = (
        table_changes(table, _rows(before, table, time_zone), _rows(after, table, time_zone))
        for table in INPUT_TABLES.values()
        if held(table.name in run.manifest["tables"] for run in (before, after))
    )
    return [c for c in changes if c.added.height or c.removed.height or c.changed.height]


def table_changes(table: Table, old: pl.DataFrame, new: pl.DataFrame) -> TableChanges:
    """The order of the rows, and the files that they came from, make no difference."""
    if old.equals(new):  # As most are; matching a million rows takes seconds.
        old, new = old.clear(), new.clear()
    columns = table.column_names
    # In a table with no key, rows that differ only in their amounts are taken for the same.
    identity = list(table.key) or [c.name for c in table.columns if c.type is not ColumnType.NUMBER]
    old, new = _without(old, new, columns).sort(columns), _without(new, old, columns).sort(columns)
    changed = _numbered(old, identity).join(
        _numbered(new, identity),
        on=[*identity, _TWIN],
        nulls_equal=True,
        suffix=_AFTER,
        maintain_order="left",
    )
    counts = {
        name: int(changed[name].ne_missing(changed[name + _AFTER]).sum())
        for name in columns
        if name not in identity
    }
    added, removed = _without(new, old, identity), _without(old, new, identity)
    cells = {name: count for name, count in counts.items() if count}
    return TableChanges(table.name, identity, added, removed, changed, cells)


def _numbered(rows: pl.DataFrame, columns: list[str]) -> pl.DataFrame:
    """Tell apart rows that are alike in these columns, so that each is matched only once."""
    return rows.with_columns(pl.int_range(pl.len()).over(columns).alias(_TWIN))


def _without(rows: pl.DataFrame, others: pl.DataFrame, columns: list[str]) -> pl.DataFrame:
    return _numbered(rows, columns).join(
        _numbered(others, columns),
        on=[*columns, _TWIN],
        how="anti",
        nulls_equal=True,
        maintain_order="left",
    )


def _rows(run: Run, table: Table, time_zone: str) -> pl.DataFrame:
    rows = table.empty()
    if table.name in run.manifest["tables"]:
        try:
            rows = pl.read_parquet(run.folder / f"{table.name}.parquet", glob=False)
        except pl.exceptions.PolarsError:
            expected = f"a whole run; restore {table.name}.parquet"
            raise InputError([Fault(f"data/curated/runs/{run.run_id}", expected)]) from None
    # A column that came with a later release had, in effect, its default.
    later = (pl.lit(c.default).alias(c.name) for c in table.columns if c.name not in rows.columns)
    rows = table.conform(rows.with_columns(later))
    return rows.with_columns(pl.selectors.datetime().dt.convert_time_zone(time_zone))
