"""Files of SQL run on one published run, as `explain` and `export` do."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import duckdb

from haulplan.database import identifier, literal
from haulplan.errors import Fault, InputError
from haulplan.resources import read_sql
from haulplan.store.choosing import open_run
from haulplan.store.runs import Run

Record = dict[str, Any]


@dataclass(frozen=True)
class RunReader:
    run: Run
    connection: duckdb.DuckDBPyConnection

    @property
    def settings(self) -> dict[str, Any]:
        return dict(self.run.manifest["settings"])

    def set(self, **variables: str | float | None) -> None:
        """For `getvariable`. Bound parameters would import pandas, which is slow."""
        for name, value in variables.items():
            self.connection.execute(f"SET VARIABLE {identifier(name)} = {_constant(value)}")

    def define(self, name: str, file: str) -> None:
        """Keep a file's rows under a name, for the queries that follow."""
        self.connection.execute(f"CREATE TABLE {identifier(name)} AS\n{read_sql(file)}")

    def rows(self, file: str) -> list[Record]:
        return self.select(read_sql(file))

    def select(self, sql: str) -> list[Record]:
        result = self.connection.execute(sql)
        columns = [column[0] for column in result.description]
        return [dict(zip(columns, row, strict=True)) for row in result.fetchall()]

    def values(self, sql: str) -> list[Any]:
        return [value for (value,) in self.connection.execute(sql).fetchall()]


@contextmanager
def reading(run: Run, tables: Iterable[str]) -> Iterator[RunReader]:
    """Open these tables of the run. The optional ones that it lacks are there, but empty."""
    with open_run(run.folder, run.manifest, tables) as connection:
        connection.execute(read_sql("warehouse/stand_ins.sql"))
        # Sums then add in one order, so the same run gives the same last digit.
        connection.execute("SET threads = 1")
        try:
            yield RunReader(run, connection)
        except (duckdb.InvalidInputException, duckdb.IOException) as error:
            expected = f"a whole run; restore the folder. {str(error).splitlines()[0]}"
            raise InputError([Fault(f"data/curated/runs/{run.run_id}", expected)]) from None


def _constant(value: str | float | None) -> str:
    if value is None:
        return "NULL"
    if isinstance(value, str):
        return literal(value)
    return f"{value!r}::DOUBLE" if isinstance(value, float) else str(value)
