"""The parser, gathered from the verbs."""

import argparse
import importlib
import pkgutil

from haulplan.cli import verbs
from haulplan.cli.flags import add_workspace
from haulplan.version import __version__

_FIRST_IN_HELP = ("init", "check", "run", "solve", "query", "runs")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="haulplan",
        description="Tanker rates, transport plans and the yearly budget for fuel distributors.",
        epilog="Exit status: 0 done, 2 bad input or settings, 3 no feasible plan, 1 anything else.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"haulplan {__version__}")
    add_workspace(parser, default=".")
    subparsers = parser.add_subparsers(dest="verb", required=True, metavar="VERB")
    found = (module.name for module in pkgutil.iter_modules(verbs.__path__))
    for name in dict.fromkeys((*_FIRST_IN_HELP, *found)):
        verb = importlib.import_module(f"{verbs.__name__}.{name}")
        summary = (verb.__doc__ or "").partition("\n")[0]
        sub = subparsers.add_parser(
            name, help=summary, description=verb.__doc__, allow_abbrev=False
        )
        sub.set_defaults(handler=verb.handle)
        add_workspace(sub, default=argparse.SUPPRESS)
        verb.add_arguments(sub)
    return parser
