"""Noticing input files that change under a run."""

import os
import time
from contextlib import suppress
from pathlib import Path

from haulplan.catalog import INPUT_TABLES
from haulplan.intake.pipeline import Intake, ingest
from haulplan.intake.sources import source_settings
from haulplan.intake.staging import Stager, stage_table
from haulplan.selection import Goal
from haulplan.settings import Settings
from haulplan.text import listed
from haulplan.workspace import Workspace

_MOST_READINGS = 3
_SETTLING_S = 1.0


class InputStamps:
    """The size and time of change of each input file, as they are now."""

    def __init__(self, workspace: Workspace, settings: Settings) -> None:
        paths = (source_settings(settings, name).path for name in INPUT_TABLES)
        named = [workspace.root / os.path.expanduser(path) for path in paths if path]  # noqa: PTH111
        self._root, self._places = workspace.root, [workspace.raw_dir, *named]
        self._stamps = self._read()

    def changed_files(self) -> list[str]:
        changed = {file for file, *_ in self._stamps ^ self._read()}
        return sorted(
            (file.relative_to(self._root) if file.is_relative_to(self._root) else file).as_posix()
            for file in changed
        )

    def _read(self) -> set[tuple[Path, int, int]]:
        stamps = set()
        for file in (file for place in self._places for file in (place, *place.rglob("*"))):
            with suppress(OSError):
                # Reading an SQLite file touches its -shm file.
                is_data = not file.name.startswith((".", "~$")) and not file.name.endswith("-shm")
                if is_data and file.is_file() and (facts := file.stat()).st_size:
                    stamps.add((file, facts.st_size, facts.st_mtime_ns))
        return stamps


def ingest_steadily(
    workspace: Workspace, goal: Goal, folder: Path, settings: Settings, stager: Stager = stage_table
) -> Intake:
    """Read again if a file changed meanwhile, or the tables could be of two different exports."""
    for reading in range(_MOST_READINGS):
        time.sleep(reading * _SETTLING_S)
        for table_file in folder.glob("*.parquet"):
            table_file.unlink()
        stamps = InputStamps(workspace, settings)
        intake = ingest(workspace, goal, folder, settings, stager)
        if not (changed := stamps.changed_files()):
            return intake
    intake.notices.append(f"{listed(changed)}: kept changing while the tables were read")
    return intake
