"""The layout of a workspace on disk."""

import os
from dataclasses import dataclass
from pathlib import Path

from haulplan.errors import Fault, InputError


@dataclass(frozen=True)
class Workspace:
    root: Path

    @classmethod
    def at(cls, folder: str | os.PathLike[str]) -> "Workspace":
        return cls(Path(folder).expanduser().resolve())

    @property
    def settings_file(self) -> Path:
        return self.root / "haulplan.toml"

    @property
    def raw_dir(self) -> Path:
        return self.root / "data" / "raw"

    @property
    def curated_dir(self) -> Path:
        return self.root / "data" / "curated"

    @property
    def runs_dir(self) -> Path:
        return self.curated_dir / "runs"

    @property
    def attempts_dir(self) -> Path:
        return self.curated_dir / "attempts"

    @property
    def cache_dir(self) -> Path:
        return self.curated_dir / "cache"

    @property
    def warehouse_file(self) -> Path:
        return self.curated_dir / "warehouse.duckdb"

    def require_inputs(self) -> None:
        """The settings may name sources elsewhere, so either of the two will do."""
        if not self.raw_dir.is_dir() and not self.settings_file.exists():
            expected = "a folder of input tables; `haulplan init` writes an example"
            raise InputError([Fault(str(self.raw_dir), expected)])
