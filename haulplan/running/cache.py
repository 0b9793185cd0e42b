"""Results kept for reuse. An entry is one zip file, whose checksums expose any damage."""

import json
import os
import secrets
import shutil
import time
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_INDEX = ".index.json"
_MOST_UNUSED_DAYS = 90


@dataclass(frozen=True)
class Cache:
    """Never fails a run: an entry that cannot be read or written is simply not there."""

    folder: Path
    limit_mb: float

    def restore(self, key: str, into: Path) -> Any | None:
        """Write the entry's files into a folder, and return its record."""
        if not self.limit_mb:
            return None
        written: list[Path] = []
        try:
            with zipfile.ZipFile(self._entry(key)) as entry:
                index = json.loads(entry.read(_INDEX))
                if index["key"] != key:
                    return None
                for name in index["files"]:
                    written.append(into / Path(name).name)
                    with entry.open(name) as source, written[-1].open("wb") as target:
                        shutil.copyfileobj(source, target)
            with suppress(OSError):
                os.utime(self._entry(key))
            return index["record"]
        except Exception:  # Damage shows as any of a dozen kinds of error.
            for file in written:
                file.unlink(missing_ok=True)
            return None

    def keep(self, key: str, record: Any, files: Sequence[Path] = ()) -> None:
        index = {"key": key, "record": record, "files": [file.name for file in files]}
        aside = self.folder / f"{secrets.token_hex(8)}.part"
        with suppress(OSError):
            if sum(file.stat().st_size for file in files) >= self.limit_mb * 1e6:
                return
            self.folder.mkdir(exist_ok=True)
            try:
                with zipfile.ZipFile(aside, "w", strict_timestamps=False) as entry:
                    entry.writestr(_INDEX, json.dumps(index, default=float), zipfile.ZIP_DEFLATED)
                    for file in files:
                        entry.write(file, file.name)
                aside.replace(self._entry(key))
            finally:
                aside.unlink(missing_ok=True)

    def trim(self) -> None:
        """Drop entries long unused, and the least recently used ones beyond the limit."""
        found = []
        for file in self.folder.glob("*"):
            with suppress(OSError):
                found.append((file.stat(), file))
        room = self.limit_mb * 1e6
        oldest = time.time() - _MOST_UNUSED_DAYS * 86_400
        for facts, file in sorted(found, key=lambda entry: -entry[0].st_mtime):
            room -= facts.st_size
            if room < 0 or facts.st_mtime < oldest:
                with suppress(OSError):
                    file.unlink()

    def _entry(self, key: str) -> Path:
        return self.folder / f"{key}.zip"
