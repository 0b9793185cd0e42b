"""Take a rate, the budget or an award apart.

A name may be shortened to any part that fits only one.
"""

from argparse import SUPPRESS, ArgumentParser, Namespace
from contextlib import suppress
from typing import TYPE_CHECKING

from haulplan.cli.flags import add_format, add_workspace
from haulplan.cli.output import print_rows
from haulplan.errors import InputError
from haulplan.workspace import Workspace

if TYPE_CHECKING:
    from haulplan.explain.explanation import Explanation


def add_arguments(parser: ArgumentParser) -> None:
    # Shown above the error when a lane is typed without its subject.
    forms = ("rate LANE", "budget [LINE | LANE]", "award LANE")
    parser.usage = "\n       ".join(f"%(prog)s {form} [options]" for form in forms)
    subjects = parser.add_subparsers(
        dest="subject", required=True, metavar="SUBJECT", prog=parser.prog
    )

    def subject(name: str, summary: str, metavar: str, meaning: str) -> ArgumentParser:
        sub = subjects.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.add_argument("name", nargs="?", metavar=metavar, help=meaning)
        sub.add_argument("--run", help="a run's id, a flow or a scenario (default: the latest)")
        add_workspace(sub, default=SUPPRESS)
        add_format(sub)
        return sub

    rate = subject("rate", "a lane's rate, by cost item, road condition and road", "LANE", "a lane")
    rate.add_argument("--truck-type", help="default: the one that carries most in the budget")
    rate.add_argument("--route", help="default: the chosen route")
    budget = subject(
        "budget",
        "the budget or a line of it, down to lanes",
        "LINE",
        "procurement, retail, openings, campaigns or a lane (default: the whole budget)",
    )
    budget.add_argument("--region", help="only this region")
    for sub in (rate, budget):
        sub.add_argument("--product", help="for this product")
        sub.add_argument("--month", type=int, choices=range(1, 13), metavar="1-12")
    award = subject("award", "a lane's award against its runner-up", "LANE", "a tendered lane")
    award.add_argument("--plan", choices=("nominal", "robust"), help="default: nominal")
    award.add_argument("--carrier", help="a bidder: why it won, or why it lost")


def handle(options: Namespace) -> None:
    from haulplan.explain.formats import as_json, as_rows
    from haulplan.explain.page import as_text

    explain = {"rate": _rate, "budget": _budget, "award": _award}[options.subject]
    explanation = explain(Workspace.at(options.workspace), options)
    if options.format == "csv":
        print_rows(*as_rows(explanation), "csv")
    else:
        print(as_json(explanation) if options.format == "json" else as_text(explanation))


def _rate(workspace: Workspace, options: Namespace) -> "Explanation":
    from haulplan.explain.rate import explain_rate
    from haulplan.store.choosing import choose_run

    run = choose_run(workspace, options.run, having="rates")
    budget_run = run if "budget_lanes" in run.manifest["tables"] else None
    if budget_run is None:
        # A nightly run has no budget, and the defaults should not change overnight.
        with suppress(InputError):
            budget_run = choose_run(workspace, having="budget_lanes")
    return explain_rate(
        run,
        options.name,
        truck_type=options.truck_type,
        product_id=options.product,
        month=options.month,
        route_id=options.route,
        budget_run=budget_run,
    )


def _budget(workspace: Workspace, options: Namespace) -> "Explanation":
    from haulplan.explain.budget import explain_budget
    from haulplan.store.choosing import choose_run

    run = choose_run(workspace, options.run, having="budget")
    return explain_budget(
        run, options.name, region=options.region, product_id=options.product, month=options.month
    )


def _award(workspace: Workspace, options: Namespace) -> "Explanation":
    from haulplan.explain.award import explain_award
    from haulplan.store.choosing import choose_run

    run = choose_run(workspace, options.run, having="carrier_awards")
    return explain_award(run, options.name, plan=options.plan, carrier_id=options.carrier)
