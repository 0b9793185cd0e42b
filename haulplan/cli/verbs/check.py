"""Validate the tables and list every fault."""

from argparse import ArgumentParser, Namespace

from haulplan.cli.flags import add_settings
from haulplan.text import counted, printable
from haulplan.workspace import Workspace


def add_arguments(parser: ArgumentParser) -> None:
    add_settings(parser)


def handle(options: Namespace) -> None:
    from haulplan.local import check_workspace
    from haulplan.overrides import parse_overrides
    from haulplan.scenarios.account import is_account

    workspace = Workspace.at(options.workspace)
    intake = check_workspace(workspace, options.scenario, parse_overrides(options.set))
    for notice in intake.notices:
        print(printable(notice if is_account(notice) else f"warning: {notice}"))
    for stage, reason in intake.skipped.items():
        print(f"{stage} would be skipped: {reason}")
    for file in (file for files in intake.inputs.values() for file in files if file.rows_left_out):
        left_out = ", ".join(f"{count:,} {why}" for why, count in file.rows_left_out.items())
        counts = f"{file.rows_read:,} rows read: {file.rows_kept:,} kept, {left_out}"
        print(printable(f"{file.file}: {counts}"))
    print(
        f"No faults in {counted(len(intake.inputs), 'table')} with {counted(intake.rows, 'row')}."
    )
    print(f"Ready to run: {', '.join(intake.stages)}.")
