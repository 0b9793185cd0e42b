"""Run SQL on the published results."""

from argparse import ArgumentParser, Namespace

from haulplan.cli.flags import add_format
from haulplan.cli.output import print_rows
from haulplan.workspace import Workspace


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("sql", metavar="SQL")
    add_format(parser)


def handle(options: Namespace) -> None:
    from haulplan.store.query import open_query

    with open_query(options.sql, Workspace.at(options.workspace)) as relation:
        print_rows(relation.columns, relation.iter_rows(), options.format)
