"""Run both flows on their schedules, with Prefect's UI, until stopped."""

from argparse import ArgumentParser, Namespace

from haulplan.workspace import Workspace


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--port",
        type=int,
        help="start a server on this loopback port (default: use PREFECT_API_URL, or else 4200)",
    )
    parser.add_argument(
        "--name", default="", help="name the deployments, where workspaces share one server"
    )


def handle(options: Namespace) -> None:
    from haulplan.cli.serving import serve

    serve(Workspace.at(options.workspace), options.port, options.name)
