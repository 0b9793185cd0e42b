"""Publishing a run: its folder appears whole, by a rename, and never changes."""

import json
import os
import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from haulplan.catalog import STORED_TABLES
from haulplan.execution import StageReport
from haulplan.intake.pipeline import Intake
from haulplan.outcome import Outcome, conclude
from haulplan.report.page import REPORT, render_report
from haulplan.settings import Settings
from haulplan.store.runs import FORMAT_VERSION, MANIFEST, published_runs
from haulplan.store.warehouse import publishing_lock, rebuild_warehouse
from haulplan.version import __version__
from haulplan.workspace import Workspace

_PACKAGES = ("duckdb", "great-expectations", "numpy", "ortools", "polars", "prefect", "scipy")


@dataclass(frozen=True)
class Draft:
    """A run under way, in a hidden folder on the same disk as the published ones."""

    workspace: Workspace
    flow: str
    run_id: str
    started_at: datetime

    @property
    def folder(self) -> Path:
        return self.workspace.curated_dir / f".draft-{self.run_id}"

    @property
    def published_folder(self) -> Path:
        return self.workspace.runs_dir / self.run_id


@contextmanager
def drafting(workspace: Workspace, flow: str) -> Iterator[Draft]:
    """Yield a draft, and remove it again unless it was published."""
    workspace.require_inputs()
    published_runs(workspace)  # A damaged history should stop the run now, not after the work.
    started_at = datetime.now(UTC)
    run_id = f"{started_at:%Y%m%dT%H%M%SZ}-{flow}-{secrets.token_hex(2)}"
    draft = Draft(workspace, flow, run_id, started_at)
    draft.folder.mkdir(parents=True)
    try:
        yield draft
    finally:
        shutil.rmtree(draft.folder, ignore_errors=True)


def publish(
    draft: Draft, settings: Settings, intake: Intake, reports: Sequence[StageReport]
) -> Outcome:
    outcome = conclude(intake, reports, draft.folder)
    workspace = draft.workspace
    with publishing_lock(workspace):
        manifest = _manifest(draft, settings, intake, reports, outcome)
        (draft.folder / MANIFEST).write_text(json.dumps(manifest, indent=1), encoding="utf-8")
        (draft.folder / REPORT).write_text(render_report(draft.folder, manifest), encoding="utf-8")
        # Without this a power cut could leave a published folder of empty files.
        for file in draft.folder.iterdir():
            with file.open("r+b") as handle:
                os.fsync(handle.fileno())
        workspace.runs_dir.mkdir(exist_ok=True)
        draft.folder.rename(draft.published_folder)
        rebuild_warehouse(workspace)
    return outcome


def _manifest(
    draft: Draft,
    settings: Settings,
    intake: Intake,
    reports: Sequence[StageReport],
    outcome: Outcome,
) -> dict[str, Any]:
    now = datetime.now(UTC)
    return {
        "format_version": FORMAT_VERSION,
        "run_id": draft.run_id,
        "flow": draft.flow,
        "scenario": settings.scenario,
        "status": "partial" if outcome.failures else "complete",
        "started_at": draft.started_at.isoformat(timespec="microseconds"),
        "published_at": now.isoformat(timespec="microseconds"),
        "seconds": (now - draft.started_at).total_seconds(),
        "timings_s": intake.seconds | {report.stage: report.seconds for report in reports},
        "seed": settings.general.seed,
        "settings": settings.as_json(),
        "inputs": {name: [asdict(f) for f in files] for name, files in intake.inputs.items()},
        "packages": {"haulplan": __version__} | {name: version(name) for name in _PACKAGES},
        "skipped": intake.skipped,
        "failures": outcome.failures,
        "summary": outcome.summary,
        "tables": {file.stem: _describe(file) for file in sorted(draft.folder.glob("*.parquet"))},
    }


def _describe(file: Path) -> dict[str, Any]:
    """Comments travel with the run, so any release can rebuild the warehouse from it."""
    table = STORED_TABLES[file.stem]
    return {
        "rows": pq.read_metadata(file).num_rows,
        "description": table.description,
        "columns": {column.name: column.comment for column in table.columns},
    }
