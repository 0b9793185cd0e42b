"""Warning of inputs that have stopped changing.

Age is counted to now and not to the planning date, and the dates in a table play no part: a
backfill, or a history used only for its weekly pattern, says nothing about the feed.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime, timedelta

from haulplan.intake.staging import InputFile
from haulplan.monitoring.settings import AlertSettings
from haulplan.store.runs import Run, published_runs
from haulplan.text import counted
from haulplan.workspace import Workspace

_PART_OF_A_FILE = re.compile(r"\[[^\[]*\]$")
"""A sheet, or a table in SQLite."""


def stale_inputs(
    workspace: Workspace, inputs: Mapping[str, Sequence[InputFile]], rules: AlertSettings
) -> Iterator[str]:
    now, runs = datetime.now(UTC), published_runs(workspace)
    for table, files in sorted(inputs.items()):
        # Dated prices replace those in fuel_stations, and refuelling checks their age itself.
        is_mere_list = table == "fuel_stations" and "fuel_prices" in inputs
        limits = rules.stale_after_days
        most_days = limits["all"] if is_mere_list else limits.get(table, limits["all"])
        since = min(_saved_at(workspace, files) or now, _first_read_at(table, files, runs) or now)
        age_days = (now - since) / timedelta(days=1)
        if 0 < most_days < age_days:
            yield (
                f"{files[0].file} is stale: it has not changed for {counted(int(age_days), 'day')}"
                f", and alerts.stale_after_days allows {table} {most_days:g}"
            )


def _saved_at(workspace: Workspace, files: Sequence[InputFile]) -> datetime | None:
    """Of the newest part. A table in PostgreSQL has no file."""
    names = {name for f in files for name in (f.file, _PART_OF_A_FILE.sub("", f.file))}
    times = []
    for name in names:
        try:
            times.append((workspace.root / name).stat().st_mtime)
        except OSError:
            continue
    return datetime.fromtimestamp(max(times), UTC) if times else None


def _first_read_at(table: str, files: Sequence[InputFile], runs: list[Run]) -> datetime | None:
    """Since when every run has read this same content, however often it was exported again."""
    hashes, since = sorted(file.sha256 for file in files), None
    for run in reversed(runs):
        if earlier := run.manifest.get("inputs", {}).get(table):
            if sorted(file["sha256"] for file in earlier) != hashes:
                break
            since = run.started_at
    return since
