"""List the published runs, newest first."""

from argparse import ArgumentParser, Namespace

from haulplan.cli.flags import add_format, workspace_flag
from haulplan.cli.output import print_rows
from haulplan.workspace import Workspace


def add_arguments(parser: ArgumentParser) -> None:
    add_format(parser)


def handle(options: Namespace) -> None:
    from haulplan.store.runs import published_runs

    columns = ["flow", "scenario", "status", "published_at", "seconds"]
    rows = [
        (run.run_id, *(run.manifest[column] for column in columns))
        for run in reversed(published_runs(Workspace.at(options.workspace)))
    ]
    if rows or options.format != "table":
        print_rows(["run_id", *columns], rows, options.format)
    else:
        print(f"No runs yet. Start one: haulplan run yearly{workspace_flag(options)}")
