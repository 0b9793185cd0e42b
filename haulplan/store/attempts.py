"""Runs that published nothing: those under way, and those that failed.

A run writes a note as it starts, and holds a lock while it lives. It removes the note once it has
published, or adds the cause of its failure. So a note with no cause and no lock means a kill,
and an empty one a disk with no room even for that.
"""

import json
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, fields, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import IO

from filelock import FileLock

from haulplan import errors
from haulplan.workspace import Workspace

_NOTE_BYTES = 4096
"""Taken at the start, so that there is room for the cause even when the disk is full."""
_MOST_DETAIL_CHARACTERS = 250
_CAUSES: dict[type[BaseException], str] = {
    errors.InputError: "bad input",
    errors.InfeasibleError: "infeasible",
    errors.OverrunError: "timed out",
    errors.StoppedError: "interrupted",
    errors.CrashError: "crashed",
    errors.HaulplanError: "error",
    OSError: "error",
    Exception: "crashed",
    BaseException: "interrupted",
}


@dataclass(frozen=True)
class Attempt:
    run_id: str
    flow: str
    scenario: str
    started_at: str
    seconds: float | None = None
    cause: str | None = None
    """None while it runs."""
    detail: str | None = None

    @classmethod
    def starting(cls, flow: str, scenario: str | None) -> "Attempt":
        now = datetime.now(UTC)
        run_id = f"{now:%Y%m%dT%H%M%SZ}-{flow}-{secrets.token_hex(2)}"
        return cls(run_id, flow, scenario or "base", now.isoformat(timespec="microseconds"))

    def failed(self, error: BaseException) -> "Attempt":
        cause = next(cause for kind, cause in _CAUSES.items() if isinstance(error, kind))
        detail = str(error) if isinstance(error, errors.HaulplanError | OSError) else repr(error)
        return replace(
            self,
            seconds=(datetime.now(UTC) - datetime.fromisoformat(self.started_at)).total_seconds(),
            cause="disk full" if errors.is_disk_full(error) else cause,
            detail=" ".join(detail.split())[:_MOST_DETAIL_CHARACTERS]
            if isinstance(error, Exception)
            else None,
        )


@contextmanager
def attempting(workspace: Workspace, attempt: Attempt) -> Iterator[None]:
    """Note the attempt as under way, and as failed if the block raises."""
    workspace.attempts_dir.mkdir(parents=True, exist_ok=True)
    note = _note(workspace, attempt.run_id)
    try:
        # Through the open file, the cause still arrives if the workspace is moved.
        with FileLock(note.with_suffix(".lock")), note.open("wb", buffering=0) as file:
            try:
                _write(file, attempt)
                yield
            except BaseException as error:
                with suppress(OSError):
                    _write(file, attempt.failed(error))
                raise
            file.close()
            note.unlink(missing_ok=True)
    finally:
        note.with_suffix(".lock").unlink(missing_ok=True)


@contextmanager
def noting_failure(workspace: Workspace, flow: str, scenario: str | None) -> Iterator[None]:
    """For the steps before a flow starts, which leave no note unless they fail."""
    attempt = Attempt.starting(flow, scenario)
    try:
        yield
    except BaseException as error:
        with suppress(OSError):
            workspace.attempts_dir.mkdir(parents=True, exist_ok=True)
            with _note(workspace, attempt.run_id).open("wb") as file:
                _write(file, attempt.failed(error))
        raise


def is_under_way(workspace: Workspace, run_id: str) -> bool:
    lock = _note(workspace, run_id).with_suffix(".lock")
    if not lock.exists():
        return False
    try:
        with FileLock(lock, blocking=False):
            return False
    except OSError:  # It is held, or we may only read and so cannot tell.
        return True


def unpublished_attempts(workspace: Workspace) -> list[Attempt]:
    """Oldest first. A note that cannot be read is passed over: no result depends on it."""
    attempts = []
    for note in workspace.attempts_dir.glob("*.json"):
        with suppress(OSError, ValueError, TypeError, KeyError):
            # In this order, a run that ends meanwhile is not taken for a killed one.
            is_alive = is_under_way(workspace, note.stem)
            attempt = _read(note, is_alive)
            if not (workspace.runs_dir / note.stem).exists():
                has_cause = attempt.cause or is_alive
                attempts.append(attempt if has_cause else replace(attempt, cause="killed"))
    return sorted(attempts, key=lambda attempt: attempt.started_at)


def forget_attempt(workspace: Workspace, run_id: str) -> None:
    for suffix in (".json", ".lock"):
        _note(workspace, run_id).with_suffix(suffix).unlink(missing_ok=True)


def _note(workspace: Workspace, run_id: str) -> Path:
    return workspace.attempts_dir / f"{run_id}.json"


def _read(note: Path, is_alive: bool) -> Attempt:
    if content := note.read_bytes():
        facts = json.loads(content) | {"run_id": note.stem}
    else:
        moment, flow, _ = note.stem.split("-")
        cause = None if is_alive else "disk full"
        facts = asdict(Attempt(note.stem, flow, "", moment, cause=cause))
    facts["started_at"] = datetime.fromisoformat(facts["started_at"]).isoformat("T", "microseconds")
    return Attempt(**{field.name: facts[field.name] for field in fields(Attempt)})


def _write(note: IO[bytes], attempt: Attempt) -> None:
    note.seek(0)
    note.write(json.dumps(asdict(attempt)).encode().ljust(_NOTE_BYTES))
    note.flush()
    os.fsync(note.fileno())  # Or a power cut could leave it empty.
