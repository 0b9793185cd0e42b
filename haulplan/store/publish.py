"""Publishing a run: its folder appears whole, by a rename, and never changes."""

import json
import logging
import os
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from haulplan.errors import RETRY_DELAYS_S, HaulplanError, is_disk_full, is_passing
from haulplan.execution import StageReport
from haulplan.intake.pipeline import Intake
from haulplan.outcome import Outcome, conclude
from haulplan.report.page import REPORT, render_report
from haulplan.settings import Settings
from haulplan.store.backfills import is_backfill
from haulplan.store.drafts import Draft, drafting
from haulplan.store.manifest import describe_run, reused_steps, standing_now
from haulplan.store.runs import MANIFEST
from haulplan.store.warehouse import publishing_lock, rebuild_warehouse

__all__ = ["Draft", "drafting", "publish"]

Result = TypeVar("Result")

_log = logging.getLogger("haulplan")


def publish(
    draft: Draft, settings: Settings, intake: Intake, reports: Sequence[StageReport]
) -> Outcome:
    outcome = _persistently(lambda: conclude(intake, reports, draft.folder))
    outcome = replace(outcome, summary=outcome.summary + _provenance(draft, settings, reports))
    manifest = _persistently(lambda: describe_run(draft, settings, intake, reports, outcome))
    if warning := _write_report(draft.folder, manifest):
        outcome = replace(outcome, summary=f"{outcome.summary}\n{'warning':<11}{warning}")
        manifest["summary"] = outcome.summary
    # Without this a power cut could leave a published folder of empty files.
    _persistently(lambda: _flush(*draft.folder.iterdir()))
    with publishing_lock(draft.workspace):
        _persistently(lambda: _move_into_place(draft, manifest | standing_now(draft, settings)))
        try:
            _persistently(lambda: rebuild_warehouse(draft.workspace))
        except Exception as error:
            cause = "the disk is full" if is_disk_full(error) else error
            raise HaulplanError(
                f"Run {draft.run_id} is published, but the warehouse still shows the earlier runs: "
                f"{cause}. The next run or `haulplan query` brings it up to date."
            ) from error
    return outcome


def _provenance(draft: Draft, settings: Settings, reports: Sequence[StageReport]) -> str:
    lines = ""
    if reused := reused_steps(draft.folder, reports):
        lines += f"\n{'reused':<11}{', '.join(reused)}: unchanged, and --fresh computes them again"
    if is_backfill(draft, settings):
        lines += (
            f"\n{'backfill':<11}for {settings.general.today}: kept in history only, "
            "as the current results are for a later day"
        )
    return lines


def _write_report(folder: Path, manifest: dict[str, Any]) -> str | None:
    """Return a warning if that fails: the results are worth more than their report."""
    try:
        _log.info("publish: writing the report")
        (folder / REPORT).write_text(render_report(folder, manifest), encoding="utf-8")
    except Exception as error:
        (folder / REPORT).unlink(missing_ok=True)
        return f"{REPORT} could not be written ({error!r}); `haulplan report` tries again"
    return None


def _move_into_place(draft: Draft, manifest: dict[str, Any]) -> None:
    (draft.folder / MANIFEST).write_text(json.dumps(manifest, indent=1), encoding="utf-8")
    _flush(draft.folder / MANIFEST)
    draft.workspace.runs_dir.mkdir(exist_ok=True)
    draft.folder.rename(draft.published_folder)


def _flush(*files: Path) -> None:
    for file in files:
        with file.open("r+b") as handle:
            os.fsync(handle.fileno())


def _persistently(step: Callable[[], Result]) -> Result:
    """Publishing as a whole cannot be repeated, so each step is retried by itself."""
    for delay_s in RETRY_DELAYS_S:
        try:
            return step()
        except Exception as error:
            if not is_passing(error):
                raise
            _log.info("publish: %s; trying again", error)
            time.sleep(delay_s)
    return step()
