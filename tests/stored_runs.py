"""Run folders written straight from tables, for tests of the verbs that only read them."""

import json
from datetime import UTC, datetime

import polars as pl

from haulplan.catalog import STORED_TABLES
from haulplan.store.runs import Run
from haulplan.workspace import Workspace
from tests.helpers import settings_with


def store_run(workspace, tables, flow="yearly", settings=None, **facts):
    """Empty frames are left out, like absent inputs, but for those that are results."""
    runs_dir = Workspace.at(workspace).runs_dir
    folder = runs_dir / f"{len(list(runs_dir.glob('*'))) + 1:04}-{flow}"
    folder.mkdir(parents=True)
    results = _results_kept(tables)
    kept = {name: rows for name, rows in tables.items() if rows.height or name in results}
    for name, rows in kept.items():
        rows.write_parquet(folder / f"{name}.parquet")
    manifest = {
        "format_version": 1,
        "flow": flow,
        "scenario": "base",
        "status": "complete",
        "published_at": datetime.now(UTC).isoformat(timespec="microseconds"),
        "seconds": 1,
        "settings": settings_with(**(settings or {})).as_json(),
        "tables": {name: _described(name, rows) for name, rows in kept.items()},
    } | facts
    (folder / "manifest.json").write_text(json.dumps(manifest))
    return Run(folder, manifest)


def _results_kept(tables):
    beside = {
        "routes": ("route_legs",),
        "carrier_coverage": ("carrier_awards", "carrier_backups"),
        "trucks": ("trips", "drops"),
    }
    return [
        n
        for main, names in beside.items()
        if tables.get(main, pl.DataFrame()).height
        for n in names
    ]


def _described(name, rows):
    columns = STORED_TABLES[name].columns if name in STORED_TABLES else ()
    comments = {column.name: column.comment for column in columns if column.name in rows.columns}
    return {"rows": rows.height, "description": name, "columns": comments}
