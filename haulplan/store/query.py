"""SQL on the published results."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from haulplan.database import connect, literal
from haulplan.errors import Fault, InputError
from haulplan.store.runs import run_folders
from haulplan.store.warehouse import build_warehouse, is_current, publishing_lock, rebuild_warehouse
from haulplan.workspace import Workspace


@contextmanager
def open_query(sql: str, workspace: Workspace) -> Iterator[duckdb.DuckDBPyRelation]:
    with _open_warehouse(workspace) as connection:
        try:
            relation = connection.sql(sql)
            # A statement such as COPY has done its work and has no rows to show.
            yield connection.sql("SELECT true AS done") if relation is None else relation
        except duckdb.Error as error:
            raise InputError([Fault("query", f"valid, read-only SQL. {error}")]) from None


@contextmanager
def _open_warehouse(workspace: Workspace) -> Iterator[duckdb.DuckDBPyConnection]:
    """Open the warehouse, first rebuilding one that is missing, damaged or out of date."""
    if not run_folders(workspace):
        expected = "a published run; start with `haulplan run yearly`"
        raise InputError([Fault(str(workspace.curated_dir), expected)])
    with tempfile.TemporaryDirectory(prefix="haulplan-") as scratch, connect() as connection:
        try:
            _attach(connection, workspace.warehouse_file)
            is_usable = is_current(connection, workspace)
        except duckdb.Error:
            is_usable = False
        if not is_usable:
            connection.execute("USE memory; DETACH DATABASE IF EXISTS warehouse")
            _attach_rebuilt(connection, workspace, Path(scratch))
        (time_zone,) = connection.sql(
            "SELECT arg_max(time_zone, published_at) FROM runs"
        ).fetchall()[0]
        connection.execute(f"SET TimeZone = {literal(time_zone)}")
        yield connection


def _attach(connection: duckdb.DuckDBPyConnection, file: Path) -> None:
    connection.execute(f"ATTACH {literal(str(file))} AS warehouse (READ_ONLY); USE warehouse")


def _attach_rebuilt(
    connection: duckdb.DuckDBPyConnection, workspace: Workspace, scratch: Path
) -> None:
    try:
        with publishing_lock(workspace):
            rebuild_warehouse(workspace)
        _attach(connection, workspace.warehouse_file)
    except (OSError, duckdb.IOException, duckdb.ResourceInUseException):
        # A private copy serves an analyst with read access only, or with the file open already.
        build_warehouse(workspace, scratch / "warehouse.duckdb")
        _attach(connection, scratch / "warehouse.duckdb")
