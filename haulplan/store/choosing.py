"""How a verb names one published run, and DuckDB on that run's tables."""

import glob
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

import duckdb

from haulplan.database import connect, identifier, literal
from haulplan.errors import Fault, InputError
from haulplan.store.runs import Run, current_runs, published_runs
from haulplan.text import listed, suggestion
from haulplan.workspace import Workspace

BASE = "base"
# Such a run holds one result, named after it, and copies of the inputs.
_STUDY = "sensitivity"


def choose_run(
    workspace: Workspace,
    name: str | None = None,
    *,
    having: str | Collection[str] = (),
    flow: str | None = None,
    argument: str = "--run",
) -> Run:
    """The run that `name` means, which must hold one of the tables in `having`.

    A name is a run's id, a flow (its latest base run), a scenario (its latest run), or a part of
    only one id. No name means the latest base run. `flow` narrows a scenario to that flow's runs.
    Errors name `argument` as the place.
    """
    runs = published_runs(workspace)
    if not runs:
        expected = "a published run; start with `haulplan run yearly`"
        raise InputError([Fault(str(workspace.curated_dir), expected)])
    tables = [having] if isinstance(having, str) else list(having)
    named = _named(runs, BASE if name is None else name, flow, argument)
    if fitting := [run for run in named if _holds(run, tables)]:
        # Of equals `max` keeps the first, so this is the latest of the best kind.
        return max(reversed(fitting), key=is_plan)
    expected = "a run" if name else "a base run"
    expected += f" of {flow}" if flow else ""
    expected += f" with the table {' or '.join(tables)}" if tables else ""
    others = [run for run in runs if _holds(run, tables) and flow in (None, run.manifest["flow"])]
    expected += f"; name one of {_ids(others)}" if others else "; none is published"
    raise InputError([Fault(argument, expected, value=name)])


def is_plan(run: Run) -> bool:
    """Whether the run may stand as the latest result of its flow and scenario."""
    return run.manifest["flow"] != _STUDY and not run.manifest.get("backfill")


def latest_runs(runs: list[Run]) -> list[Run]:
    """The last base run of each flow that plans, oldest first."""
    return [run for run in current_runs(runs) if is_plan(run)]


def latest_tables(runs: list[Run]) -> dict[str, Run]:
    """Only each flow's last base run counts, so a dropped table does not linger beside new ones."""
    return {
        name: run
        for run in current_runs(runs)
        for name in run.manifest["tables"]
        if is_plan(run) or name == _STUDY
    }


def open_run(
    folder: Path, manifest: Mapping[str, Any], tables: Iterable[str] | None = None
) -> duckdb.DuckDBPyConnection:
    """A database in memory, in the run's time zone, with a view of each of the run's tables.

    Naming the `tables` needed is quicker; those that the run lacks are left out.
    """
    stored = manifest["tables"]
    statements = [f"SET TimeZone = {literal(manifest['settings']['time_zone'])}"]
    statements += (
        f"CREATE VIEW {identifier(name)} AS "
        f"FROM read_parquet({table_pattern(folder, name)}, hive_partitioning = false)"
        for name in dict.fromkeys(stored if tables is None else tables)
        if name in stored
    )
    connection = connect()
    try:
        connection.execute(";".join(statements))
    except duckdb.Error as error:
        connection.close()
        expected = f"a whole run; restore the folder. {str(error).splitlines()[0]}"
        raise InputError([Fault(f"data/curated/runs/{folder.name}", expected)]) from None
    return connection


def table_pattern(folder: Path, name: str) -> str:
    # DuckDB reads every path as a glob, and a folder may well be named "plans [2027]".
    return literal(glob.escape(str(folder / f"{name}.parquet")))


def _named(runs: list[Run], name: str, flow: str | None, argument: str) -> list[Run]:
    """The runs that the name could mean, oldest first."""
    flows = [run.manifest["flow"] for run in runs]
    scenarios = [BASE, *(run.manifest["scenario"] for run in runs)]
    # The last part of a path will do, as `run` prints it.
    if exact := [run for run in runs if run.run_id == Path(name).name]:
        return exact
    if name in flows:
        return _of(runs, name, BASE)
    if name in scenarios:
        return _of(runs, flow, name)
    matches = [run for run in runs if name and name.lower() in run.run_id.lower()]
    if len(matches) == 1:
        return matches
    if matches:
        expected = f"a part of only one run's id; it is in {_ids(matches)}"
    else:
        names = list(dict.fromkeys([*flows, *scenarios]))
        expected = (
            f"a run's id, or a flow or scenario that has run: {listed(names)}"
            f"{suggestion(name, names)}. `haulplan runs` lists the ids"
        )
    raise InputError([Fault(argument, expected, value=name)])


def _of(runs: list[Run], flow: str | None, scenario: str) -> list[Run]:
    return [
        run
        for run in runs
        if run.manifest["scenario"] == scenario and flow in (None, run.manifest["flow"])
    ]


def _holds(run: Run, tables: list[str]) -> bool:
    return not tables or any(table in run.manifest["tables"] for table in tables)


def _ids(runs: list[Run]) -> str:
    return listed((run.run_id for run in reversed(runs)), most=5)
