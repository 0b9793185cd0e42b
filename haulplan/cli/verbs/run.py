"""Run a Prefect flow and publish its results."""

import datetime
from argparse import ArgumentParser, Namespace
from pathlib import Path

from haulplan.cli.flags import FLOWS, add_settings, workspace_flag
from haulplan.errors import Fault, InputError, PartialResultError
from haulplan.overrides import parse_overrides
from haulplan.text import printable
from haulplan.workspace import Workspace


def add_arguments(parser: ArgumentParser) -> None:
    add_settings(parser)
    parser.add_argument("flow", choices=FLOWS)
    parser.add_argument(
        "--date",
        metavar="YYYY-MM-DD",
        help="the day to plan for (default: today); a past day does not displace a later plan",
    )
    parser.add_argument("--fresh", action="store_true", help="reuse nothing from earlier runs")


def handle(options: Namespace) -> None:
    from haulplan.cli.prefect_runtime import run_flow

    workspace = Workspace.at(options.workspace)
    overrides, date = parse_overrides(options.set), _date(options.date)
    try:
        folder = run_flow(
            options.flow, workspace, options.scenario, overrides, date=date, fresh=options.fresh
        )
    except PartialResultError as error:
        _print_run(error.folder, options)
        raise
    _print_run(folder, options)


def _date(text: str | None) -> datetime.date | None:
    try:
        return None if text is None else datetime.date.fromisoformat(text)
    except ValueError:
        raise InputError([Fault("--date", "a date such as 2027-03-01", value=text)]) from None


def _print_run(folder: Path, options: Namespace) -> None:
    from haulplan.report.page import REPORT
    from haulplan.store.runs import Run, read_manifest

    run = Run(folder, read_manifest(folder))
    print(f"\n{printable(run.manifest['summary'])}\n\nResults: {folder}")
    if (folder / REPORT).exists():
        print(f"Report:  {folder / REPORT}")
    sql = "SHOW TABLES FROM history" if run.is_history_only else "SHOW TABLES"
    print(f'Explore: haulplan query "{sql}"{workspace_flag(options)}', flush=True)
