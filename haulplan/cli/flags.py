"""Flags that several verbs share."""

import shlex
from argparse import ArgumentParser, Namespace

FLOWS = ("yearly", "nightly")


def add_workspace(parser: ArgumentParser, default: str) -> None:
    parser.add_argument(
        "-w", "--workspace", default=default, metavar="DIR", help="the workspace (default: here)"
    )


def add_settings(parser: ArgumentParser) -> None:
    parser.add_argument("--scenario", metavar="NAME", help="a scenario in haulplan.toml")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="SECTION.KEY=VALUE",
        help="override one setting; may be repeated",
    )


def add_format(parser: ArgumentParser) -> None:
    parser.add_argument("--format", choices=("table", "csv", "json"), default="table")


def workspace_flag(options: Namespace) -> str:
    """To repeat in a suggested command."""
    return "" if options.workspace == "." else f" -w {shlex.quote(options.workspace)}"
