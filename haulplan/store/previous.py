"""A stage's last published results, for a warm start."""

from contextlib import suppress

import polars as pl

from haulplan.catalog import STORED_TABLES
from haulplan.errors import InputError
from haulplan.execution import read_table
from haulplan.stage import Frames, Stage
from haulplan.store.runs import Run, published_runs
from haulplan.workspace import Workspace


def previous_tables(workspace: Workspace, stage: Stage) -> Frames:
    """The tables in `reads_previous`, all from the latest base run that has any of them."""
    if not stage.reads_previous:
        return {}
    # They are only a hint, so a history that cannot be read must not stop the stage.
    with suppress(InputError, OSError, pl.exceptions.PolarsError):
        for run in reversed(published_runs(workspace)):
            names = [name for name in stage.reads_previous if name in run.manifest["tables"]]
            if names and not run.is_history_only:
                return {name: _as_declared_today(run, name) for name in names}
    return {}


def _as_declared_today(run: Run, name: str) -> pl.DataFrame:
    table, rows = STORED_TABLES[name], read_table(run.folder, name)
    newer = [pl.lit(None).alias(column) for column in table.column_names if column not in rows]
    return table.conform(rows.with_columns(newer))
