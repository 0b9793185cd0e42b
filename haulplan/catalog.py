"""Every stage and table, gathered from the `stage.py` in each stage's folder."""

import graphlib
import importlib
from dataclasses import replace

from haulplan.resources import PACKAGE_DIR
from haulplan.schema import Table
from haulplan.schema.core import CORE_INPUTS, ORIGIN_COLUMNS, RUN_OUTPUTS
from haulplan.sensitivity.tables import SENSITIVITY
from haulplan.stage import Stage

_DECLARED: dict[str, Stage] = {
    path.parent.name: importlib.import_module(f"haulplan.{path.parent.name}.stage").STAGE
    for path in sorted(PACKAGE_DIR.glob("*/stage.py"))
}

PRODUCERS: dict[str, Stage] = {t.name: stage for stage in _DECLARED.values() for t in stage.writes}
"""The stage that writes each result table."""


def upstream(stage: Stage) -> list[str]:
    """Names of the stages whose results `stage` can read."""
    return sorted({PRODUCERS[read.table].name for read in stage.reads if read.table in PRODUCERS})


_ORDER = graphlib.TopologicalSorter({name: upstream(stage) for name, stage in _DECLARED.items()})

STAGES: dict[str, Stage] = {name: _DECLARED[name] for name in _ORDER.static_order()}
"""Each stage comes after those it reads from."""


def _with_added_columns(table: Table) -> Table:
    added = [c for stage in STAGES.values() for c in stage.adds_columns.get(table.name, ())]
    return replace(table, columns=(*table.columns, *added))


INPUT_TABLES: dict[str, Table] = {
    table.name: _with_added_columns(table)
    for table in (*CORE_INPUTS, *(t for stage in STAGES.values() for t in stage.inputs))
}
"""The input tables as users write them."""

STORED_TABLES: dict[str, Table] = {
    **{n: replace(t, columns=(*t.columns, *ORIGIN_COLUMNS)) for n, t in INPUT_TABLES.items()},
    **{table.name: table for stage in STAGES.values() for table in stage.writes},
    **{table.name: table for table in (*RUN_OUTPUTS, SENSITIVITY)},
}
"""Every table as it lies in a run folder."""
