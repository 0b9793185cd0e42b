"""List the runs, newest first, with the cause of each failure."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from typing import Any

from haulplan.cli.flags import add_format, workspace_flag
from haulplan.cli.output import print_rows
from haulplan.workspace import Workspace

_COLUMNS = ("run_id", "flow", "scenario", "status", "published_at", "seconds", "cause", "detail")


def add_arguments(parser: ArgumentParser) -> None:
    add_format(parser)


def handle(options: Namespace) -> None:
    runs = _newest_first(Workspace.at(options.workspace))
    if runs or options.format != "table":
        print_rows(_COLUMNS, ([run.get(name) for name in _COLUMNS] for run in runs), options.format)
    else:
        print(f"No runs yet. Start one: haulplan run yearly{workspace_flag(options)}")


def _newest_first(workspace: Workspace) -> list[dict[str, Any]]:
    from haulplan.store.attempts import unpublished_attempts
    from haulplan.store.runs import published_runs

    runs = {
        attempt.run_id: asdict(attempt) | {"status": "failed" if attempt.cause else "running"}
        for attempt in unpublished_attempts(workspace)
    }
    for run in published_runs(workspace):
        runs[run.run_id] = run.manifest | {"run_id": run.run_id}
        if failures := run.manifest.get("failures"):
            runs[run.run_id] |= {"cause": "infeasible", "detail": failures[0]}
    return sorted(runs.values(), key=lambda run: run.get("published_at") or run["started_at"])[::-1]
