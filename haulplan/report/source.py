"""The run that a report is about."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import duckdb
import polars as pl

from haulplan.catalog import STORED_TABLES
from haulplan.database import identifier
from haulplan.report.formats import amount
from haulplan.resources import read_sql


@dataclass(frozen=True)
class Source:
    connection: duckdb.DuckDBPyConnection
    manifest: Mapping[str, Any]

    @property
    def time_zone(self) -> str:
        return str(self.manifest["settings"]["time_zone"])

    @property
    def currency(self) -> str:
        return str(self.manifest["settings"]["currency"])

    def money(self, value: float) -> str:
        return f"{amount(value)} {self.currency}".rstrip()

    def in_money(self, title: str, per: str = "") -> str:
        """A heading with its unit, such as "Rate (EUR per l)". A workspace may name no currency."""
        unit = f"{self.currency} {per}".strip().replace(" ", "\N{NO-BREAK SPACE}")
        return f"{title} ({unit})" if unit else title

    def has(self, table: str) -> bool:
        """Whether the run holds any row of the table."""
        return bool(self.manifest["tables"].get(table, {}).get("rows"))

    def table(self, name: str) -> pl.DataFrame:
        return self._rows(f"FROM {identifier(name)}")

    def query(self, name: str, **numbers: float) -> pl.DataFrame:
        """Run a file in `sql/report/`, which reads `numbers` through `getvariable`."""
        for variable, number in numbers.items():
            # Bound parameters would import pandas, which costs as much as a whole report.
            self.connection.execute(f"SET VARIABLE {variable} = {float(number)!r}::DOUBLE")
        return self._rows(read_sql(f"report/{name}.sql"))

    def _rows(self, sql: str) -> pl.DataFrame:
        """A table that the run lacks reads as empty, and times come back on the local clock."""
        for name in set(re.findall(r"\w+", sql)) & STORED_TABLES.keys():
            if name not in self.manifest["tables"]:
                columns = (f'"{c.name}" {c.type.value}' for c in STORED_TABLES[name].columns)
                self.connection.execute(f"CREATE TABLE IF NOT EXISTS {name} ({', '.join(columns)})")
        rows: pl.DataFrame = self.connection.sql(sql).pl()
        figures = pl.selectors.float()
        return rows.with_columns(
            pl.selectors.datetime().dt.convert_time_zone(self.time_zone),
            # A share of nothing is no figure, and JSON could not hold it.
            pl.when(figures.is_finite()).then(figures),
        )
