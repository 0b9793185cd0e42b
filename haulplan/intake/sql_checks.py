"""Checks across columns and tables, written in `sql/checks/`.

A check returns `source_file, source_line, column_name, value, expected` for each fault.
One whose file name starts with `warn_` returns a `message` for each warning instead.
`getvariable` gives the stage's settings, `currency` and `today`.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from pathlib import Path

import duckdb

from haulplan.catalog import INPUT_TABLES, PRODUCERS, STORED_TABLES
from haulplan.database import connect, identifier, set_variables
from haulplan.errors import Fault
from haulplan.intake.limits import MOST_FAULTS_PER_RULE
from haulplan.resources import SQL_DIR, read_sql
from haulplan.settings import Settings
from haulplan.stage import Frames
from haulplan.text import suggestion

_MOST_SUGGESTIONS = 50


def run_input_checks(
    stages: Iterable[str], tables: Frames, settings: Settings, unreadable: Collection[str] = ()
) -> tuple[list[Fault], list[str]]:
    """Return faults and warnings. Checks see an absent table as one with no rows.

    A check on an unreadable table waits: taking that for absent would report false faults.
    """
    absent = {name: STORED_TABLES[name].empty() for name in INPUT_TABLES if name not in tables}
    warnings: list[str] = []
    with connect(tables={**tables, **absent}) as connection:
        faults = list(_broken_references(connection, tables))
        for stage in ("core", *stages):
            set_variables(connection, _variables(stage, settings))
            for file in _check_files(stage):
                query = file.read_text(encoding="utf-8")
                if any(_names(query, table) for table in unreadable):
                    continue
                if file.name.startswith("warn_"):
                    warnings += (message for (message,) in connection.sql(query).fetchall())
                else:
                    faults += _faults(connection, file)
    return faults, warnings


def _variables(stage: str, settings: Settings) -> dict[str, object]:
    own = settings.sections[stage].model_dump() if stage in settings.sections else {}
    return {"currency": settings.general.currency, "today": settings.general.today, **own}


def has_upstream_checks(stage: str) -> bool:
    return bool(_check_files(f"{stage}/after_upstream"))


def stages_checked_against(stage: str) -> list[str]:
    """The stages whose results this one's checks name."""
    files = _check_files(f"{stage}/after_upstream")
    queries = "\n".join(file.read_text(encoding="utf-8") for file in files)
    return [PRODUCERS[table].name for table in PRODUCERS if _names(queries, table)]


def run_upstream_checks(stage: str, tables: Frames, settings: Settings) -> list[Fault]:
    """Checks on the input that need other stages' results, such as the routes in use.

    They see the tables that the stage reads.
    """
    if not has_upstream_checks(stage):
        return []
    with connect(tables=tables, variables=_variables(stage, settings)) as connection:
        return [
            f for file in _check_files(f"{stage}/after_upstream") for f in _faults(connection, file)
        ]


def _names(query: str, table: str) -> bool:
    return bool(re.search(rf"\b{table}\b", query))


@cache
def _check_files(folder: str) -> list[Path]:
    return sorted((SQL_DIR / "checks" / folder).glob("*.sql"))


def _faults(connection: duckdb.DuckDBPyConnection, file: Path) -> list[Fault]:
    found = connection.sql(file.read_text(encoding="utf-8"))
    rows = found.project("source_file, expected, source_line, column_name, value::VARCHAR")
    return [Fault(*row) for row in rows.order("ALL").limit(MOST_FAULTS_PER_RULE).fetchall()]


def _broken_references(connection: duckdb.DuckDBPyConnection, tables: Frames) -> Iterator[Fault]:
    template = read_sql("checks/reference.sql")
    for name in tables:
        for column in INPUT_TABLES[name].columns:
            parent, _, key = (column.references or "").partition(".")
            if parent not in tables:
                continue
            names = {"child": name, "column": column.name, "parent": parent, "key": key}
            query = template.format(**{slot: identifier(n) for slot, n in names.items()})
            near: dict[str, str] = {}
            for file, line, value in connection.sql(query).limit(MOST_FAULTS_PER_RULE).fetchall():
                if value not in near and len(near) < _MOST_SUGGESTIONS:
                    near[value] = suggestion(value, tables[parent][key].drop_nulls().unique())
                expected = f"a {key} from {parent}{near.get(value, '')}"
                yield Fault(file, expected, line, column.name, value)
