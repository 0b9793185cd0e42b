"""Deleting old runs, which happens only on request."""

import shutil
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime

from haulplan.errors import HaulplanError, is_disk_full
from haulplan.store.attempts import forget_attempt, unpublished_attempts
from haulplan.store.drafts import DRAFT_PREFIX, clear_dead_drafts
from haulplan.store.runs import current_runs, published_runs
from haulplan.store.warehouse import publishing_lock, rebuild_warehouse
from haulplan.workspace import Workspace


@dataclass(frozen=True)
class OldRun:
    run_id: str
    flow: str
    scenario: str
    status: str
    size_mb: float


def old_runs(workspace: Workspace, keep: int, older_than_days: float) -> list[OldRun]:
    """All but the `keep` newest of each kind, the recent ones and the current ones."""
    seen: Counter[Hashable] = Counter()
    now, old = datetime.now(UTC), []
    current = {run.run_id for run in current_runs(published_runs(workspace))}
    for run, kind, started_at in _newest_first(workspace):
        seen[run.flow, run.scenario, kind] += 1
        is_recent = (now - started_at).total_seconds() < older_than_days * 86_400
        if (
            seen[run.flow, run.scenario, kind] > keep
            and not is_recent
            and run.run_id not in current
        ):
            old.append(run)
    return sorted(old, key=lambda run: run.run_id)


def prune(workspace: Workspace, keep: int, older_than_days: float) -> list[OldRun]:
    if not workspace.curated_dir.is_dir():
        return []
    clear_dead_drafts(workspace)
    with publishing_lock(workspace):
        old = old_runs(workspace, keep, older_than_days)
        for run in old:
            forget_attempt(workspace, run.run_id)
            if run.status != "failed":
                # By way of a dead draft, so that a kill leaves no half-deleted run in the history.
                aside = workspace.curated_dir / f"{DRAFT_PREFIX}{run.run_id}"
                shutil.rmtree((workspace.runs_dir / run.run_id).rename(aside), ignore_errors=True)
        if any(run.status != "failed" for run in old):
            _rebuild(workspace)
    return old


def _rebuild(workspace: Workspace) -> None:
    try:
        rebuild_warehouse(workspace)
    except Exception as error:
        raise HaulplanError(
            "The old runs are deleted, but the warehouse still lists them: "
            f"{'the disk is full' if is_disk_full(error) else error}. "
            "The next run or `haulplan query` brings it up to date."
        ) from error


def _newest_first(workspace: Workspace) -> Iterator[tuple[OldRun, str, datetime]]:
    """Each with its kind, so that failures and backfills do not crowd out the regular runs."""
    for run in reversed(published_runs(workspace)):
        flow, scenario, status = (run.manifest[key] for key in ("flow", "scenario", "status"))
        size_mb = sum(file.stat().st_size for file in run.folder.iterdir()) / 1e6
        kind = "backfill" if run.manifest.get("backfill") else "regular"
        yield OldRun(run.run_id, flow, scenario, status, size_mb), kind, run.started_at
    for attempt in reversed(unpublished_attempts(workspace)):
        if attempt.cause:
            failure = OldRun(attempt.run_id, attempt.flow, attempt.scenario, "failed", 0.0)
            yield failure, "failed", datetime.fromisoformat(attempt.started_at)
