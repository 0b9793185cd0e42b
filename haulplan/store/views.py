"""The analysts' views, one for each file in `sql/views/`.

A file opens with its account of itself, which becomes the view's comments:

    -- Grain: one row per ...
    -- Reads: the tables it needs
    -- some_column: its meaning, unless a table that it reads already says so
"""

import re
from collections.abc import Collection
from dataclasses import dataclass

import duckdb

from haulplan.database import identifier, literal
from haulplan.resources import SQL_DIR

_HEADER_LINE = re.compile(r"^-- (\w+): (.+)$", re.MULTILINE)


@dataclass(frozen=True)
class View:
    name: str
    sql: str
    description: str
    reads: tuple[str, ...]
    comments: dict[str, str]

    @property
    def definition(self) -> str:
        return f"CREATE VIEW {identifier(self.name)} AS\n{self.sql}"


def all_views() -> dict[str, View]:
    views = {}
    for file in sorted((SQL_DIR / "views").glob("*.sql")):
        sql = file.read_text(encoding="utf-8")
        header = dict(_HEADER_LINE.findall(sql))
        grain, reads = header.pop("Grain"), tuple(header.pop("Reads").split(", "))
        views[file.stem] = View(file.stem, sql, grain[0].upper() + grain[1:], reads, header)
    return views


def add_views(connection: duckdb.DuckDBPyConnection, tables: Collection[str]) -> None:
    """Offer, with comments, each view that reads only these tables."""
    known = _column_comments(connection)
    for view in all_views().values():
        if view.name in tables or not all(table in tables for table in view.reads):
            continue
        name = identifier(view.name)
        connection.execute(view.definition)
        inherited = {
            c: text for table in reversed(view.reads) for c, text in known.get(table, {}).items()
        }
        comments = inherited | view.comments
        statements = [f"COMMENT ON VIEW {name} IS {literal(view.description)}"]
        statements += (
            f"COMMENT ON COLUMN {name}.{identifier(column)} IS {literal(comments[column])}"
            for column in connection.sql(f"FROM {name}").columns
            if column in comments
        )
        connection.execute(";".join(statements))


def _column_comments(connection: duckdb.DuckDBPyConnection) -> dict[str, dict[str, str]]:
    rows = connection.sql(
        "SELECT if(schema_name = 'main', '', schema_name || '.') || table_name, "
        "map(list(column_name), list(comment)) "
        "FROM duckdb_columns() WHERE database_name = current_database() AND comment IS NOT NULL "
        "GROUP BY ALL"
    )
    return dict(rows.fetchall())
