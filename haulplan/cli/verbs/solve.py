"""Run one stage without Prefect or publishing."""

import shutil
from argparse import ArgumentParser, Namespace
from pathlib import Path

from haulplan.cli.flags import add_settings
from haulplan.errors import Fault, InputError, PartialResultError
from haulplan.text import printable
from haulplan.workspace import Workspace


def add_arguments(parser: ArgumentParser) -> None:
    add_settings(parser)
    parser.add_argument("stage", metavar="STAGE", help="a stage, such as rates or budget")
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="folder for results")


def handle(options: Namespace) -> None:
    from haulplan.local import solved
    from haulplan.overrides import parse_overrides

    workspace = Workspace.at(options.workspace)
    out: Path = options.out.expanduser().resolve()
    if out.is_file() or any(map(out.is_relative_to, (workspace.raw_dir, workspace.runs_dir))):
        expected = "a folder outside data/raw and data/curated/runs"
        raise InputError([Fault("--out", expected, value=str(options.out))])
    overrides = parse_overrides(options.set)
    with solved(options.stage, workspace, options.scenario, overrides) as (files, outcome):
        out.mkdir(parents=True, exist_ok=True)
        for file in files:
            shutil.copyfile(file, out / file.name)
    print(f"\n{printable(outcome.summary)}\n\nResults: {out}", flush=True)
    if outcome.failures:
        raise PartialResultError(out, outcome.failures)
