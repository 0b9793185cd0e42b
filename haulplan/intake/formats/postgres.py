"""A table or query in PostgreSQL. A row's line is its number, from 1.

The URL comes from the environment, and no part of it may reach a message, a log or a manifest.
"""

import io
import os
from typing import Any

import polars as pl

from haulplan.database import identifier
from haulplan.errors import Fault, InputError, PassingError
from haulplan.intake.cells.column import Cells
from haulplan.intake.formats.files import refuse_too_large
from haulplan.intake.grid import Grid, Request

_CONNECT_TIMEOUT_S = 20
_NUMBER_TYPES = {"int2", "int4", "int8", "float4", "float8", "numeric"}
# The driver's own messages quote the host, the user and, if the URL is malformed, the password.
_CAUSES = {
    "password": "the user or password was refused",
    "does not exist": "the database or user does not exist",
    "pg_hba.conf": "the server does not admit this client",
    "ssl": "no secure connection could be agreed",
}


def read_postgres(request: Request) -> Grid:
    import psycopg

    settings = request.settings
    table = settings.table or request.table
    file = f"${settings.url_env}[{'query' if settings.query else table}]"
    quoted_table = ".".join(map(identifier, table.split(".", 1)))
    query = (settings.query or f"SELECT * FROM {quoted_table}").strip().rstrip(";")
    copied = io.BytesIO()
    try:
        with _connect(request, file) as connection, connection.cursor() as cursor:
            connection.read_only = True
            cursor.execute("SET LOCAL DateStyle = ISO; SET LOCAL extra_float_digits = 1")
            cursor.execute(f"SELECT * FROM ({query}\n) AS source LIMIT 0", prepare=True)
            columns = cursor.description or []
            with cursor.copy(f"COPY ({query}\n) TO STDOUT (FORMAT csv)") as copy:
                for block in copy:
                    copied.write(block)
                    refuse_too_large(copied.tell(), file)
            rows_read = cursor.rowcount
    except psycopg.Error as error:
        if error.sqlstate is None:
            raise PassingError(f"{file}: the connection to PostgreSQL was lost") from None
        expected = f"a table, or a query that only reads ({error.diag.message_primary})"
        raise InputError([Fault(file, expected)]) from None

    schema = {f"c{index}": pl.String() for index in range(len(columns))}
    frame = (
        pl.read_csv(copied.getvalue(), has_header=False, schema=schema)
        if rows_read
        else pl.DataFrame(schema=schema)
    )
    return Grid(
        file,
        [column.name for column in columns],
        pl.int_range(1, frame.height + 1, eager=True),
        [
            Cells.of(texts, is_typed=column.type_display.partition("(")[0] in _NUMBER_TYPES)
            for texts, column in zip(frame, columns, strict=True)
        ],
        rows_read=rows_read,
    )


def _connect(request: Request, file: str) -> Any:
    import psycopg
    from psycopg.conninfo import conninfo_to_dict

    variable = request.settings.url_env or ""
    try:
        options: dict[str, Any] = conninfo_to_dict(os.environ.get(variable, ""))
    except psycopg.Error:
        options = {}
    if not options:
        expected = f"a PostgreSQL URL in the environment variable {variable}"
        raise InputError([Fault(file, expected)])
    try:
        return psycopg.connect(
            **{"connect_timeout": _CONNECT_TIMEOUT_S, **options, "client_encoding": "UTF8"}
        )
    except psycopg.Error as error:
        message = str(error).lower()
    cause = next(
        (c for word, c in _CAUSES.items() if word in message), "the server does not answer"
    )
    raise InputError([Fault(file, f"a connection to PostgreSQL, but {cause}")])
