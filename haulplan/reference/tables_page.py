"""The data dictionary."""

from haulplan.catalog import INPUT_TABLES, STAGES
from haulplan.reference.markdown import GENERATED, code_list, markdown_table
from haulplan.schema import Column, Table
from haulplan.schema.core import CORE_INPUTS, RUN_OUTPUTS
from haulplan.sensitivity.tables import SENSITIVITY
from haulplan.stage import Stage

_INTRODUCTION = """\
# Tables

An input table is a file in `data/raw/` named after it. Give only the tables of the stages you
want: a stage with none of its own tables is skipped, and a table with no rows counts as absent.
Ids are text, so `007` stays `007`. Shares are fractions. Money is in the workspace's one currency.

"Needed by" says when a column must be filled. Other columns may be empty or left out, and then
take their default. A reference is checked when the table it refers to is present.

A run keeps each input it read, typed and with defaults filled in, beside its results, and adds
the columns `source_file` and `source_line`."""


def tables_page() -> str:
    overview = markdown_table(
        ("stage", "flows", "needs", "also reads"), map(_overview, STAGES.values())
    )
    parts = [GENERATED, _INTRODUCTION, overview, "## Shared inputs"]
    parts += (_input_section(table.name) for table in CORE_INPUTS)
    for stage in STAGES.values():
        parts += [f"## Inputs of {stage.name}", stage.description]
        parts += (_input_section(table.name) for table in stage.inputs)
        parts += [f"## Results of {stage.name}", *map(_result_section, stage.writes)]
    parts += ["## Results of every run", *map(_result_section, RUN_OUTPUTS)]
    parts += ["## Results of a sensitivity run", _result_section(SENSITIVITY)]
    return "\n\n".join(parts) + "\n"


def _overview(stage: Stage) -> tuple[str, ...]:
    needs = code_list(read.table for read in stage.reads if not read.optional)
    also = code_list(read.table for read in stage.reads if read.optional)
    return stage.name, ", ".join(stage.flows), needs, also


def _heading(table: Table) -> str:
    key = f" Key: {code_list(table.key)}." if table.key else ""
    return f"### `{table.name}`\n\n{table.description}{key}\n\n"


def _input_section(name: str) -> str:
    table = INPUT_TABLES[name]
    rows = (
        (*_identity(c), needed_by(name, c), _default(c), _allowed(c), c.description)
        for c in table.columns
    )
    header = ("column", "type", "unit", "needed by", "default", "allowed", "meaning")
    return _heading(table) + markdown_table(header, rows)


def _result_section(table: Table) -> str:
    rows = (
        (*_identity(c), c.description + (f" ({', '.join(c.choices)})" if c.choices else ""))
        for c in table.columns
    )
    return _heading(table) + markdown_table(("column", "type", "unit", "meaning"), rows)


def _identity(column: Column) -> tuple[str, str, str]:
    return f"`{column.name}`", column.type.name.lower(), column.unit


def needed_by(table: str, column: Column) -> str:
    if column.required:
        return "all"
    return ", ".join(
        stage.name
        for stage in STAGES.values()
        if any(read.table == table and column.name in read.needs for read in stage.reads)
    )


def _default(column: Column) -> str:
    return "" if column.default is None else str(column.default).lower()


def _allowed(column: Column) -> str:
    return f"in `{column.references}`" if column.references else column.allowed
