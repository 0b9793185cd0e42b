"""A run's account of itself."""

import json
import sys
from collections.abc import Sequence
from dataclasses import asdict
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

import psutil
import pyarrow.parquet as pq

from haulplan.catalog import STORED_TABLES
from haulplan.execution import StageReport
from haulplan.intake.pipeline import Intake
from haulplan.outcome import Outcome
from haulplan.running.fingerprints import installed_code
from haulplan.settings import Settings
from haulplan.store.backfills import is_backfill
from haulplan.store.drafts import Draft
from haulplan.store.runs import FORMAT_VERSION
from haulplan.version import __version__


def describe_run(
    draft: Draft,
    settings: Settings,
    intake: Intake,
    reports: Sequence[StageReport],
    outcome: Outcome,
) -> dict[str, Any]:
    memory_mb = {r.stage: r.peak_memory_mb for r in reports if r.peak_memory_mb is not None}
    return {
        "format_version": FORMAT_VERSION,
        "run_id": draft.run_id,
        "flow": draft.flow,
        "scenario": settings.scenario,
        "status": "partial" if outcome.failures else "complete",
        "planning_date": settings.general.today.isoformat(),
        "started_at": draft.started_at.isoformat(timespec="microseconds"),
        **standing_now(draft, settings),
        "timings_s": intake.seconds | {report.stage: report.seconds for report in reports},
        "peak_memory_mb": {"intake": _own_peak_memory_mb(), **memory_mb},
        "reused": reused_steps(draft.folder, reports),
        "seed": settings.general.seed,
        "settings": settings.as_json(),
        "inputs": {name: [asdict(f) for f in files] for name, files in intake.inputs.items()},
        "packages": {
            "haulplan": __version__,
            "prefect": version("prefect"),
            **installed_code(draft.run_id).versions,
        },
        "skipped": intake.skipped,
        "failures": outcome.failures,
        "summary": outcome.summary,
        "tables": {file.stem: _describe(file) for file in sorted(draft.folder.glob("*.parquet"))},
    }


def standing_now(draft: Draft, settings: Settings) -> dict[str, Any]:
    """The entries that depend on the moment of publishing."""
    now = datetime.now(UTC)
    return {
        "published_at": now.isoformat(timespec="microseconds"),
        "seconds": (now - draft.started_at).total_seconds(),
        "backfill": is_backfill(draft, settings),
    }


def reused_steps(folder: Path, reports: Sequence[StageReport]) -> dict[str, str]:
    """The run that did the work, by step. Validation counts if every table's was reused."""
    reused = {report.stage: report.reused_from for report in reports if report.reused_from}
    file = folder / "validation.json"
    results = json.loads(file.read_bytes()).values() if file.exists() else []
    origins = [result["meta"].get("reused_from") for result in results]
    return {"validate": max(origins), **reused} if origins and all(origins) else reused


def _own_peak_memory_mb() -> int:
    if sys.platform == "win32":
        return round(psutil.Process().memory_info().peak_wset / 1e6)
    import resource

    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return round(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit / 1e6)


def _describe(file: Path) -> dict[str, Any]:
    """Comments travel with the run, so any release can rebuild the warehouse from it."""
    table = STORED_TABLES[file.stem]
    return {
        "rows": pq.read_metadata(file).num_rows,
        "description": table.description,
        "columns": {column.name: column.comment for column in table.columns},
    }
