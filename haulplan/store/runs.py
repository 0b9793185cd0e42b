"""Reading the published run folders."""

import json
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from haulplan.errors import Fault, InputError
from haulplan.workspace import Workspace

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
_ESSENTIAL_KEYS = ("flow", "scenario", "published_at", "status", "seconds", "settings", "tables")


@dataclass(frozen=True)
class Run:
    folder: Path
    manifest: dict[str, Any]

    @property
    def run_id(self) -> str:
        return self.folder.name

    @property
    def planning_date(self) -> date:
        """Runs that did not record it planned for the day on which they started."""
        settings = self.manifest["settings"]
        if recorded := self.manifest.get("planning_date") or settings.get("planning_date"):
            return date.fromisoformat(recorded)
        return self.started_at.astimezone(ZoneInfo(settings["time_zone"])).date()

    @property
    def started_at(self) -> datetime:
        return datetime.fromisoformat(
            self.manifest.get("started_at", self.manifest["published_at"])
        )

    @property
    def is_history_only(self) -> bool:
        """A scenario or a backfill never takes the place of the current results."""
        return self.manifest["scenario"] != "base" or bool(self.manifest.get("backfill"))


def run_folders(workspace: Workspace) -> list[Path]:
    if not workspace.runs_dir.is_dir():
        return []
    folders = sorted(workspace.runs_dir.iterdir())
    return [folder for folder in folders if folder.is_dir() and not folder.name.startswith(".")]


def published_runs(workspace: Workspace) -> list[Run]:
    """Oldest first."""
    runs = []
    for folder in run_folders(workspace):
        try:
            runs.append(Run(folder, read_manifest(folder)))
        except InputError:
            if folder.exists():  # Otherwise it was pruned just now.
                raise
    return sorted(runs, key=lambda run: str(run.manifest["published_at"]))


def current_runs(runs: list[Run]) -> list[Run]:
    """Of runs oldest first, each flow's last base run: those that the latest tables come from."""
    last_of_flow = {run.manifest["flow"]: run for run in runs if not run.is_history_only}
    return [run for run in runs if run is last_of_flow.get(run.manifest["flow"])]


def read_manifest(folder: Path) -> dict[str, Any]:
    place = f"data/curated/runs/{folder.name}"
    try:
        manifest: dict[str, Any] = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
        version = int(manifest["format_version"])
        if version > FORMAT_VERSION:
            expected = f"at most {FORMAT_VERSION}: a newer haulplan wrote this run, so upgrade"
            raise InputError([Fault(place, expected, None, "format_version", str(version))])
        missing = [key for key in _ESSENTIAL_KEYS if key not in manifest]
        missing += (
            f"{name}.parquet"
            for name in manifest["tables"]
            if not (folder / f"{name}.parquet").is_file()
        )
        if missing:
            raise KeyError(missing[0])
    except (OSError, ValueError, KeyError, TypeError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else f"bad {MANIFEST}"
        expected = f"a whole run ({cause}); restore the folder, or move it out of runs/"
        raise InputError([Fault(place, expected)]) from None
    return manifest
