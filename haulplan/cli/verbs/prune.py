"""List old runs, and with --yes delete them.

The runs that the warehouse's latest tables come from are always kept.
"""

from argparse import ArgumentParser, Namespace
from dataclasses import astuple, fields

from haulplan.cli.output import print_rows
from haulplan.errors import Fault, InputError
from haulplan.text import counted
from haulplan.workspace import Workspace


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--keep",
        type=int,
        default=10,
        metavar="N",
        help="keep the newest N of each flow and scenario (default: 10)",
    )
    parser.add_argument(
        "--older-than",
        type=int,
        default=0,
        metavar="DAYS",
        help="also keep every run of the last DAYS days",
    )
    parser.add_argument("--yes", action="store_true", help="delete them; it cannot be undone")


def handle(options: Namespace) -> None:
    from haulplan.store.pruning import OldRun, old_runs, prune

    limits = {"--keep": options.keep, "--older-than": options.older_than}
    if faults := [Fault(flag, "0 or more", value=str(n)) for flag, n in limits.items() if n < 0]:
        raise InputError(faults)
    choose = prune if options.yes else old_runs
    runs = choose(Workspace.at(options.workspace), options.keep, options.older_than)
    if not runs:
        print("Nothing to prune.")
        return
    print_rows([field.name for field in fields(OldRun)], map(astuple, runs), "table")
    what = f"{counted(len(runs), 'run')}, {sum(run.size_mb for run in runs):,.1f} MB"
    print(f"Deleted {what}." if options.yes else f"Nothing was deleted. --yes deletes {what}.")
