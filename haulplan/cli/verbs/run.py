"""Run a Prefect flow and publish its results."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from haulplan.cli.flags import FLOWS, add_settings, workspace_flag
from haulplan.errors import PartialResultError
from haulplan.text import printable
from haulplan.workspace import Workspace


def add_arguments(parser: ArgumentParser) -> None:
    add_settings(parser)
    parser.add_argument("flow", choices=FLOWS)


def handle(options: Namespace) -> None:
    from haulplan.cli.prefect_runtime import run_flow
    from haulplan.settings_file import load_settings, parse_overrides

    workspace = Workspace.at(options.workspace)
    overrides = parse_overrides(options.set)
    # These would fail inside the flow too, but only after Prefect's slow start.
    workspace.require_inputs()
    load_settings(workspace, options.scenario, overrides)
    try:
        folder = run_flow(options.flow, workspace, options.scenario, overrides)
    except PartialResultError as error:
        _print_run(error.folder, options)
        raise
    _print_run(folder, options)


def _print_run(folder: Path, options: Namespace) -> None:
    from haulplan.store.runs import read_manifest

    manifest = read_manifest(folder)
    print(f"\n{printable(manifest['summary'])}\n\nResults: {folder}")
    is_base = manifest["scenario"] == "base"
    sql = "SHOW TABLES" if is_base else "SHOW TABLES FROM history"
    print(f'Explore: haulplan query "{sql}"{workspace_flag(options)}', flush=True)
