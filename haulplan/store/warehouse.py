"""The DuckDB warehouse: derived from the run folders, built aside and swapped in."""

import hashlib
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from pathlib import Path

import duckdb

from haulplan.database import connect, identifier, literal
from haulplan.errors import Fault, InputError
from haulplan.resources import read_sql
from haulplan.store.choosing import latest_runs, latest_tables, table_pattern
from haulplan.store.runs import Run, published_runs, run_folders
from haulplan.store.views import add_views, all_views
from haulplan.workspace import Workspace


def publishing_lock(workspace: Workspace) -> AbstractContextManager[object]:
    """Held while a run appears or the warehouse is replaced."""
    from filelock import FileLock  # Slow to import, and `query` rarely needs it.

    return FileLock(workspace.curated_dir / ".lock")


def rebuild_warehouse(workspace: Workspace) -> None:
    """Call with the publishing lock held. Open connections keep reading the file they had."""
    aside = workspace.curated_dir / ".warehouse-next.duckdb"
    _remove(aside, _log_of(aside))
    try:
        build_warehouse(workspace, aside)
        # DuckDB would replay an analyst's unsaved changes to the old file on the new one.
        _remove(_log_of(workspace.warehouse_file))
        aside.replace(workspace.warehouse_file)
    finally:
        _remove(aside, _log_of(aside))


def _log_of(database: Path) -> Path:
    return database.with_suffix(".duckdb.wal")


def _remove(*files: Path) -> None:
    for file in files:
        file.unlink(missing_ok=True)


def is_current(connection: duckdb.DuckDBPyConnection, workspace: Workspace) -> bool:
    """False once runs were added or removed, the workspace was moved, or the views changed."""
    try:
        if connection.sql("FROM meta.layout").fetchall() != [(_fingerprint(),)]:
            return False
    except duckdb.CatalogException:
        return False
    known = {folder for (folder,) in connection.sql("SELECT folder FROM runs").fetchall()}
    return known == {str(folder) for folder in run_folders(workspace)}


def build_warehouse(workspace: Workspace, file: Path) -> None:
    runs = published_runs(workspace)
    with connect() as connection:
        # The old storage version lets analysts open the file with DuckDB 1.x too.
        options = "STORAGE_VERSION 'v1.0.0', RECOVERY_MODE 'no_wal_writes'"
        connection.execute(f"ATTACH {literal(str(file))} AS building ({options}); USE building")
        try:
            # Thousands of small statements take the time, and each runs on one core.
            with connection.cursor() as other, ThreadPoolExecutor(1) as beside:
                history = beside.submit(_add_histories, other, runs)
                tables = _add_latest(connection, runs) | history.result()
        except duckdb.InvalidInputException as error:
            cause = str(error).splitlines()[0]
            expected = f"whole runs; restore the folder, or move it out of runs/. {cause}"
            raise InputError([Fault("data/curated/runs", expected)]) from None
        connection.execute("BEGIN")
        add_views(connection, tables)
        _insert(connection, "meta.layout", [(_fingerprint(),)])
        # Unlike DETACH, CHECKPOINT is sure to report a failed write.
        connection.execute("COMMIT; CHECKPOINT building; USE memory; DETACH building")


def _fingerprint() -> str:
    texts = [read_sql("warehouse/runs.sql"), *(v.definition for v in all_views().values())]
    return hashlib.sha256("".join(texts).encode()).hexdigest()


def _add_latest(connection: duckdb.DuckDBPyConnection, runs: list[Run]) -> set[str]:
    """Return the names that the views may read."""
    latest = latest_tables(runs)
    connection.execute("BEGIN")
    connection.execute(read_sql("warehouse/runs.sql"))
    _insert(connection, "runs", [_facts(run) for run in runs])
    _insert(connection, "latest_runs", [(r.manifest["flow"], r.run_id) for r in latest_runs(runs)])
    _insert(connection, "latest_tables", [(name, run.run_id) for name, run in latest.items()])
    for name, run in latest.items():
        source = f"read_parquet({table_pattern(run.folder, name)}, hive_partitioning = false)"
        connection.execute(f"CREATE TABLE {identifier(name)} AS FROM {source}")
        _comment(connection, "TABLE", identifier(name), name, run)
    connection.execute("COMMIT")
    return {"runs", "latest_runs", *latest}


def _facts(run: Run) -> tuple[object, ...]:
    facts = (run.manifest[key] for key in ("flow", "scenario", "status", "published_at", "seconds"))
    return run.run_id, *facts, run.manifest["settings"]["time_zone"], run.folder


def _add_histories(connection: duckdb.DuckDBPyConnection, runs: list[Run]) -> set[str]:
    runs_by_table = defaultdict(list)
    for run in runs:
        for name in run.manifest["tables"]:
            runs_by_table[name].append(run)
    connection.execute("USE building; BEGIN; CREATE SCHEMA history")
    for name, its_runs in runs_by_table.items():
        _add_history(connection, name, its_runs)
    connection.execute("COMMIT")
    return {f"history.{name}" for name in runs_by_table}


def _add_history(connection: duckdb.DuckDBPyConnection, name: str, runs: list[Run]) -> None:
    """A view, so that publishing does not copy every earlier run again."""
    view = f"history.{identifier(name)}"
    files = ", ".join(table_pattern(run.folder, name) for run in runs)
    connection.execute(
        f"CREATE VIEW {view} AS "
        "SELECT parse_path(filename)[-2] AS run_id, * EXCLUDE (filename) "
        f"FROM read_parquet([{files}], "
        # DuckDB 1.0 cannot give that column another name.
        "union_by_name = true, hive_partitioning = false, filename = true)"
    )
    _comment(connection, "VIEW", view, name, runs[-1])


def _comment(
    connection: duckdb.DuckDBPyConnection, kind: str, target: str, name: str, run: Run
) -> None:
    table = run.manifest["tables"][name]
    statements = [f"COMMENT ON {kind} {target} IS {literal(table['description'])}"]
    statements += (
        f"COMMENT ON COLUMN {target}.{identifier(column)} IS {literal(comment)}"
        for column, comment in table["columns"].items()
    )
    connection.execute(";".join(statements))


def _insert(
    connection: duckdb.DuckDBPyConnection, table: str, rows: list[tuple[object, ...]]
) -> None:
    # Bound parameters would import pandas, which costs more than the rest of a small rebuild.
    if values := [f"({', '.join(literal(str(value)) for value in row)})" for row in rows]:
        connection.execute(f"INSERT INTO {table} VALUES {', '.join(values)}")
