"""Compare two runs: what went in differently, and what that did.

Name a run by its id or a part of it, its flow, or its scenario. A run named alone is compared with
the base run of its flow before it, and with no name that is done for the latest run.
"""

from argparse import ArgumentParser, Namespace

from haulplan.cli.flags import add_format
from haulplan.cli.output import print_rows
from haulplan.text import printable
from haulplan.workspace import Workspace


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("first", nargs="?", metavar="RUN", help="before; or after, if alone")
    parser.add_argument("second", nargs="?", metavar="RUN", help="after")
    add_format(parser)


def handle(options: Namespace) -> None:
    from haulplan.diff.comparison import compare_runs
    from haulplan.diff.difference import Difference
    from haulplan.diff.pairing import choose_pair
    from haulplan.diff.wording import comparison_lines

    runs = choose_pair(Workspace.at(options.workspace), options.first, options.second)
    comparison = compare_runs(*runs)
    if options.format == "table":
        print(printable("\n".join(comparison_lines(comparison))))
        print("\n--format csv or json gives every row and cell that differs.")
    else:
        print_rows(Difference._fields, comparison.rows(), options.format)
