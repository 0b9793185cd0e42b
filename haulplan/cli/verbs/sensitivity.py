"""Vary inputs and settings one at a time, and show how far the results move.

The run is published with its table and its chart, and leaves the yearly and nightly results alone.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from haulplan.cli.flags import add_format, add_settings, workspace_flag
from haulplan.cli.output import print_rows
from haulplan.errors import PartialResultError
from haulplan.sensitivity.measures import MEASURES
from haulplan.text import printable
from haulplan.workspace import Workspace


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "names",
        nargs="*",
        metavar="NAME",
        help="a preset such as tyre-price, or rates, carriers or deliveries for all of theirs; a "
        "sweep in haulplan.toml; or any table.column or setting (default: every preset and sweep)",
    )
    parser.add_argument(
        "--measure",
        action="append",
        choices=MEASURES,
        metavar="MEASURE",
        help="watch this, not each sweep's own measures; may be repeated. One of %(choices)s",
    )
    parser.add_argument("--fresh", action="store_true", help="reuse nothing from earlier runs")
    add_settings(parser)
    add_format(parser)


def handle(options: Namespace) -> None:
    from haulplan.cli.prefect_runtime import run_flow
    from haulplan.overrides import parse_overrides
    from haulplan.sensitivity.choosing import choose_sweeps
    from haulplan.settings_file import load_settings

    workspace = Workspace.at(options.workspace)
    overrides = parse_overrides(options.set)
    if options.measure:
        overrides["sensitivity.measures"] = options.measure
    # These would fail inside the flow too, but only after Prefect's slow start.
    workspace.require_inputs()
    choose_sweeps(load_settings(workspace, options.scenario, overrides), options.names)
    try:
        folder = run_flow(
            "sensitivity",
            workspace,
            options.scenario,
            overrides,
            sweeps=options.names,
            fresh=options.fresh,
        )
    except PartialResultError as error:
        _print_study(error.folder, options)
        raise
    _print_study(folder, options)


def _print_study(folder: Path, options: Namespace) -> None:
    from haulplan.execution import read_table
    from haulplan.sensitivity.tornado import tornado_lines
    from haulplan.store.runs import read_manifest

    table = read_table(folder, "sensitivity")
    if options.format != "table":
        print_rows(table.columns, table.iter_rows(), options.format)
        return
    manifest = read_manifest(folder)
    print(printable("\n".join(["", *tornado_lines(table), manifest["summary"]])))
    source = "sensitivity" if manifest["scenario"] == "base" else "history.sensitivity"
    print(f"\nCharts:  {folder / 'report.html'}")
    print(f'Explore: haulplan query "FROM {source}"{workspace_flag(options)}', flush=True)
