"""Write the example workspace."""

from argparse import ArgumentParser, Namespace

from haulplan.cli.flags import workspace_flag
from haulplan.errors import Fault, InputError
from haulplan.workspace import Workspace


def add_arguments(parser: ArgumentParser) -> None:
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--blank", action="store_true", help="write empty templates instead")
    kind.add_argument(
        "--size", type=int, metavar="N", help="write a synthetic distributor with N stations"
    )
    parser.add_argument("--excel", action="store_true", help="with --blank: one Excel workbook")


def handle(options: Namespace) -> None:
    from haulplan import starter

    workspace = Workspace.at(options.workspace)
    if options.excel and not options.blank:
        raise InputError([Fault("--excel", "--blank with it")])
    if options.blank:
        files, what = starter.blank_files(as_workbook=options.excel), "empty templates"
        next_step = "fill in the tables you have, then haulplan check"
    elif options.size is not None:
        files = starter.synthetic_files(options.size)
        what, next_step = "a synthetic distributor", "haulplan run yearly"
    else:
        files, what = starter.example_files(), "the example, an invented distributor,"
        next_step = "haulplan run yearly"
    starter.write_workspace(workspace, starter.with_deployments(files))
    print(f"Wrote {what} to {workspace.root}\nNext: {next_step}{workspace_flag(options)}")
