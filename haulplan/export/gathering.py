"""Which runs an export reads, and its sheets' rows."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cached_property

import duckdb

from haulplan.database import connect, identifier, literal
from haulplan.errors import Fault, InputError
from haulplan.export.contents import ABOUT, PARTS, Part, Sheet
from haulplan.resources import read_sql
from haulplan.store.choosing import BASE, choose_run, is_plan, latest_tables
from haulplan.store.reading import RunReader, reading
from haulplan.store.runs import Run, published_runs
from haulplan.store.views import all_views
from haulplan.text import listed, suggestion
from haulplan.workspace import Workspace


@dataclass(frozen=True)
class Filled:
    """A sheet with its rows, whose times are those of the workspace's clock."""

    sheet: Sheet
    connection: duckdb.DuckDBPyConnection
    currency: str = ""

    @property
    def table(self) -> str:
        return f"sheet_{self.sheet.name}"

    @cached_property
    def types(self) -> dict[str, str]:
        """DuckDB's, by column."""
        rows = self.connection.table(self.table)
        return dict(zip(rows.columns, map(str, rows.types), strict=True))

    @cached_property
    def row_count(self) -> int:
        return len(self.connection.table(self.table))


def choose_sources(
    workspace: Workspace, names: Sequence[str], run_name: str | None
) -> dict[Part, Run]:
    """The run behind each part. With no `names`, every part that has been published."""
    if unknown := [name for name in names if name not in PARTS]:
        raise InputError(
            Fault("PART", f"one of {listed(PARTS)}{suggestion(name, PARTS)}", value=name)
            for name in unknown
        )
    parts = [part for part in PARTS.values() if part.name in names or not names]
    # This also refuses a name that means nothing, and a workspace with no such results.
    named = choose_run(workspace, run_name, having=[part.main_table for part in parts])
    holders = _holders(published_runs(workspace), named, run_name)
    sources = {part: holders[part.main_table] for part in parts if part.main_table in holders}
    if not sources or (names and len(sources) < len(parts)):
        there = listed(name for name, part in PARTS.items() if part.main_table in holders)
        where = "the latest runs have" if run_name is None else f"{run_name} has"
        expected = f"a part that {where}: {there or 'none'}. --run names another run"
        raise InputError(Fault("PART", expected, value=p.name) for p in parts if p not in sources)
    return sources


def _holders(runs: list[Run], named: Run, run_name: str | None) -> dict[str, Run]:
    """By table. A scenario means its last run of each flow; any other name means one run."""
    if run_name in (None, BASE) and (latest := latest_tables(runs)):
        return latest
    if run_name != named.manifest["scenario"]:
        return dict.fromkeys(named.manifest["tables"], named)
    own = [run for run in runs if run.manifest["scenario"] == run_name and is_plan(run)]
    last = {run.manifest["flow"]: run.run_id for run in own}.values()
    return {table: run for run in own if run.run_id in last for table in run.manifest["tables"]}


@contextmanager
def filled_sheets(sources: dict[Part, Run], *, for_csv: bool) -> Iterator[list[Filled]]:
    views = all_views()
    with ExitStack() as stack:
        found: list[tuple[Filled, Run]] = []
        for part, run in sources.items():
            reader = stack.enter_context(reading(run, part.tables))
            for name in part.views:
                reader.connection.execute(views[name].definition)
            sheets = (sheet for sheet in part.sheets if sheet.needs in run.manifest["tables"])
            filled = (_fill(reader, sheet) for sheet in sheets if for_csv or not sheet.is_csv_only)
            found += ((f, run) for f in filled if f.row_count or f.sheet.keep_if_empty)
        yield [*(filled for filled, _ in found), _about(stack.enter_context(connect()), found)]


def _fill(reader: RunReader, sheet: Sheet) -> Filled:
    filled = Filled(sheet, reader.connection, reader.settings.get("currency", ""))
    rows = reader.connection.sql(read_sql(f"export/{sheet.name}.sql"))
    columns = (
        # The cast reads the run's clock, since spreadsheets know no time zones.
        f"{name}::TIMESTAMP AS {name}" if str(kind) == "TIMESTAMP WITH TIME ZONE" else name
        for name, kind in zip(map(identifier, rows.columns), rows.types, strict=True)
    )
    rows.project(", ".join(columns)).create(filled.table)
    return filled


def _about(connection: duckdb.DuckDBPyConnection, found: list[tuple[Filled, Run]]) -> Filled:
    def record(filled: Filled, run: Run) -> str:
        zone = literal(run.manifest["settings"]["time_zone"])
        published = f"{literal(run.manifest['published_at'])}::TIMESTAMPTZ AT TIME ZONE {zone}"
        return (
            f"SELECT {literal(filled.sheet.title)} AS sheet, "
            f"{literal(filled.sheet.description)} AS holds, {filled.row_count} AS row_count, "
            f"{literal(run.run_id)} AS run_id, {literal(run.manifest['scenario'])} AS scenario, "
            f"{literal(run.manifest['status'])} AS status, "
            f"date_trunc('second', {published}) AS published_at, {zone} AS time_zone, "
            f"{literal(filled.currency)} AS currency"
        )

    about = Filled(ABOUT, connection)
    connection.sql(" UNION ALL ".join(record(*each) for each in found)).create(about.table)
    return about
