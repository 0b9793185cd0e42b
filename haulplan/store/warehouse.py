"""The DuckDB warehouse: derived from the run folders, built aside and swapped in."""

import hashlib
from collections import defaultdict
from contextlib import AbstractContextManager
from pathlib import Path

import duckdb

from haulplan.database import connect, identifier, literal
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
    for leftover in (aside, aside.with_suffix(".duckdb.wal")):
        leftover.unlink(missing_ok=True)
    build_warehouse(workspace, aside)
    aside.replace(workspace.warehouse_file)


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
    runs_by_table = defaultdict(list)
    for run in runs:
        for name in run.manifest["tables"]:
            runs_by_table[name].append(run)

    with connect() as connection:
        # The old storage version lets analysts open the file with DuckDB 1.x too.
        connection.execute(f"ATTACH {literal(str(file))} AS building (STORAGE_VERSION 'v1.0.0')")
        connection.execute("USE building; BEGIN; CREATE SCHEMA history")
        connection.execute(read_sql("warehouse/runs.sql"))
        for run in runs:
            _add_run(connection, run)
        for run in latest_runs(runs):
            facts = _row(run.manifest["flow"], run.run_id)
            connection.execute(f"INSERT INTO latest_runs VALUES {facts}")
        latest = latest_tables(runs)
        for name, run in latest.items():
            source = f"read_parquet({table_pattern(run.folder, name)}, hive_partitioning = false)"
            connection.execute(f"CREATE TABLE {identifier(name)} AS FROM {source}")
            connection.execute("INSERT INTO latest_tables VALUES " + _row(name, run.run_id))
            _comment(connection, "TABLE", identifier(name), name, run)
        for name, its_runs in runs_by_table.items():
            _add_history(connection, name, its_runs)
        history = (f"history.{name}" for name in runs_by_table)
        add_views(connection, {"runs", "latest_runs", *latest, *history})
        connection.execute("INSERT INTO meta.layout VALUES " + _row(_fingerprint()))
        connection.execute("COMMIT; USE memory; DETACH building")


def _fingerprint() -> str:
    texts = [read_sql("warehouse/runs.sql"), *(v.definition for v in all_views().values())]
    return hashlib.sha256("".join(texts).encode()).hexdigest()


def _add_run(connection: duckdb.DuckDBPyConnection, run: Run) -> None:
    facts = (run.manifest[key] for key in ("flow", "scenario", "status", "published_at", "seconds"))
    time_zone = run.manifest["settings"]["time_zone"]
    connection.execute("INSERT INTO runs VALUES " + _row(run.run_id, *facts, time_zone, run.folder))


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


def _row(*values: object) -> str:
    # Bound parameters would import pandas, which costs more than the rest of a small rebuild.
    return "(" + ", ".join(literal(str(value)) for value in values) + ")"
