"""A run under way: a hidden folder on the same disk as the published ones."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from haulplan.errors import HaulplanError, is_disk_full
from haulplan.store.attempts import Attempt, attempting, is_under_way
from haulplan.store.runs import published_runs
from haulplan.workspace import Workspace

DRAFT_PREFIX = ".draft-"


@dataclass(frozen=True)
class Draft:
    workspace: Workspace
    flow: str
    run_id: str
    started_at: datetime
    fresh: bool = False
    """It reuses no earlier run's results."""
    is_dated: bool = False
    """It was asked for one particular day, so it may be a backfill."""

    @property
    def folder(self) -> Path:
        return self.workspace.curated_dir / f"{DRAFT_PREFIX}{self.run_id}"

    @property
    def published_folder(self) -> Path:
        return self.workspace.runs_dir / self.run_id


@contextmanager
def drafting(
    workspace: Workspace,
    flow: str,
    scenario: str | None = None,
    fresh: bool = False,
    is_dated: bool = False,
) -> Iterator[Draft]:
    """Yield a draft, and remove it again unless it was published. A failure is noted for `runs`."""
    workspace.require_inputs()
    clear_dead_drafts(workspace)
    attempt = Attempt.starting(flow, scenario)
    started_at = datetime.fromisoformat(attempt.started_at)
    draft = Draft(workspace, flow, attempt.run_id, started_at, fresh, is_dated)
    with _explaining_a_full_disk(draft), attempting(workspace, attempt):
        published_runs(workspace)  # A damaged history should stop the run now, not after the work.
        draft.folder.mkdir()
        try:
            yield draft
        except Exception as error:
            if draft.folder.exists() or draft.published_folder.exists():
                raise
            raise HaulplanError(
                f"{workspace.root} was moved or cleared during the run. Run it again."
            ) from error
        finally:
            shutil.rmtree(draft.folder, ignore_errors=True)


def clear_dead_drafts(workspace: Workspace) -> None:
    for folder in workspace.curated_dir.glob(f"{DRAFT_PREFIX}*"):
        if not is_under_way(workspace, folder.name.removeprefix(DRAFT_PREFIX)):
            shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def _explaining_a_full_disk(draft: Draft) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if not is_disk_full(error):
            raise
        raise HaulplanError(
            "The disk is full, so nothing was published. Earlier results are whole. Make room in "
            f"{draft.workspace.curated_dir} (delete cache/, or see `haulplan prune`), "
            "and run again."
        ) from error
