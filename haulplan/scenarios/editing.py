"""Applying changes to typed tables."""

from collections.abc import Callable, Collection, Iterator

import polars as pl

from haulplan.catalog import INPUT_TABLES
from haulplan.errors import Fault, InputError
from haulplan.scenarios.cells import as_list, as_written, typed_cell
from haulplan.scenarios.change import Change
from haulplan.schema import Column
from haulplan.schema.column import ColumnType
from haulplan.text import counted, listed, suggestion


class TableEditor:
    """Makes changes one after another, reading tables as needed. The results are in `changed`."""

    def __init__(
        self, read: Callable[[str], pl.DataFrame], present: Collection[str], time_zone: str
    ) -> None:
        self._read = read
        self._present = present
        self._time_zone = time_zone
        self.changed: dict[str, pl.DataFrame] = {}

    def apply(self, change: Change, place: str) -> str:
        """Return an account of what was done. Raises `InputError` if that would be nothing."""
        if fault := self.mismatch(change, place):
            raise InputError([fault])
        rows, chosen = self._rows(change.table), self._chosen(change)
        count = rows.filter(chosen).height
        account = f"{counted(count, 'row')} of {change.table}: {change.action()}"
        if not change.remove:
            self.changed[change.table] = rows.with_columns(self._new_columns(change, chosen))
            return account
        followers = listed(self._remove(change.table, chosen), 20)
        return account + (f", with {followers}" if followers else _what_stays(change.table))

    def mismatch(self, change: Change, place: str) -> Fault | None:
        """Why the change would do nothing, if that is so."""
        if change.table not in self._present:
            expected = "a table that the workspace has, with rows"
            return Fault(place, expected, column="table", value=change.table)
        rows = self._rows(change.table)
        for name, values in change.where.items():
            for value in as_list(values):
                if rows.filter(self._has(change.table, name, [value])).is_empty():
                    known = rows[name].drop_nulls().unique().cast(pl.String).sort()
                    near = suggestion(as_written(value), known)
                    expected = f"a value that a row of {change.table} has{near}"
                    return Fault(place, expected, None, f"where.{name}", as_written(value))
        rows = rows.filter(self._chosen(change))
        if rows.is_empty():
            return Fault(
                place, f"values that one row of {change.table} has together", None, "where"
            )
        if change.scale and not any(rows[name].count() for name in change.scale):
            expected = f"numbers to scale, but these rows of {change.table} have none there"
            return Fault(place, expected, value=listed(change.scale))
        return None

    def _rows(self, table: str) -> pl.DataFrame:
        return self.changed[table] if table in self.changed else self._read(table)

    def _chosen(self, change: Change) -> pl.Expr:
        tests = [self._has(change.table, n, as_list(v)) for n, v in change.where.items()]
        return pl.all_horizontal(pl.repeat(True, pl.len()), *tests)

    def _has(self, table: str, name: str, values: list[object]) -> pl.Expr:
        column = INPUT_TABLES[table][name]
        return pl.any_horizontal(pl.col(name).eq_missing(self._cell(column, v)) for v in values)

    def _cell(self, column: Column, value: object) -> pl.Expr:
        return pl.lit(typed_cell(column, value, self._time_zone), column.type.polars)

    def _new_columns(self, change: Change, chosen: pl.Expr) -> list[pl.Expr]:
        table = INPUT_TABLES[change.table]
        new = {name: _scaled(table[name], factor) for name, factor in change.scale.items()}
        new |= {name: self._cell(table[name], value) for name, value in change.set.items()}
        return [pl.when(chosen).then(v).otherwise(pl.col(n)).alias(n) for n, v in new.items()]

    def _remove(self, table: str, chosen: pl.Expr) -> list[str]:
        """Remove rows and, in turn, those left without an owner. Give an account of the latter."""
        before = self._rows(table)
        after = self.changed[table] = before.filter(~chosen)
        accounts = []
        for child, column, key in _dependants(table, self._present):
            gone = before.join(after, on=key, how="anti")[key].drop_nulls().unique()
            is_orphan = pl.col(column).is_in(gone.implode()).fill_null(False)
            if count := self._rows(child).filter(is_orphan).height:
                accounts += [f"{count:,} of {child}", *self._remove(child, is_orphan)]
        return accounts


def _scaled(column: Column, factor: float) -> pl.Expr:
    # Rounded, so that 1.1 × 100 is 110 exactly and keeps to a limit of 110.
    scaled = (pl.col(column.name) * float(factor)).round_sig_figs(14)
    if column.type is ColumnType.INTEGER:
        return scaled.round(mode="half_away_from_zero").cast(pl.Int64)
    return scaled


def _dependants(parent: str, present: Collection[str]) -> Iterator[tuple[str, str, str]]:
    """Table, column and the parent's column, for each reference that a row cannot do without."""
    for table in (table for table in INPUT_TABLES.values() if table.name in present):
        for column in table.columns:
            referred, _, key = (column.references or "").partition(".")
            if referred == parent and (column.required or column.name in table.key):
                yield table.name, column.name, key


def _what_stays(name: str) -> str:
    """A row of `carriers` holds only a carrier's terms: without it the carrier still bids."""
    table = INPUT_TABLES[name]
    if len(table.key) != 1 or not (owner := table[table.key[0]].references):
        return ""
    parent, key = owner.split(".")
    return f". The {key} itself stays; to be rid of it, remove it from {parent}"
