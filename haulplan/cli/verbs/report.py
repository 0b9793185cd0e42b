"""Print the path of a run's HTML report; open it or copy it."""

import sys
from argparse import ArgumentParser, Namespace

from haulplan.workspace import Workspace


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "run",
        nargs="?",
        metavar="RUN",
        help="a run's id or part of one, a flow or a scenario (default: the latest run)",
    )
    parser.add_argument("--open", action="store_true", help="open it in the browser")
    parser.add_argument("--out", metavar="PATH", help="write it to this file, or into this folder")


def handle(options: Namespace) -> None:
    import webbrowser

    from haulplan.report.locating import copy_report, report_file
    from haulplan.store.choosing import choose_run
    from haulplan.store.runs import published_runs

    workspace = Workspace.at(options.workspace)
    # Unlike the other verbs this follows the last run of any kind: it is what one wants to see.
    latest = next((run.run_id for run in reversed(published_runs(workspace))), None)
    run = choose_run(workspace, options.run or latest, argument="RUN")
    file = copy_report(workspace, run, options.out) if options.out else report_file(workspace, run)
    print(file, flush=True)
    if options.open and not webbrowser.open(file.as_uri()):
        print("No browser was found here; open the file above yourself.", file=sys.stderr)
