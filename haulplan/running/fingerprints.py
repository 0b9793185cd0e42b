"""Hashes of all that a result depends on. Equal hashes allow reuse."""

import hashlib
import json
import platform
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from importlib.metadata import version
from pathlib import Path

from haulplan.catalog import STAGES
from haulplan.execution import read_table
from haulplan.intake.sources import SourceFile, source_settings
from haulplan.resources import PACKAGE_DIR, SQL_DIR
from haulplan.settings import Settings
from haulplan.stage import Frames, Stage

LIBRARIES = (
    *("duckdb", "great-expectations", "numba", "numpy", "ortools", "pandas", "pint", "polars"),
    *("pyarrow", "pydantic", "pyvrp", "scipy", "tzdata"),
)
"""Those that can change a result."""
_PLAIN_FORMATS = ("delimited", "json_lines", "parquet")


@dataclass(frozen=True)
class Code:
    sources: dict[str, str | None]
    """The hash of each of haulplan's files."""
    versions: dict[str, str]

    def of_stage(self, stage: str) -> "Code":
        """Without the other stages' folders, which it never uses."""
        others = set(STAGES) - {stage}
        own = {name: h for name, h in self.sources.items() if others.isdisjoint(name.split("/"))}
        return Code(own, self.versions)


@lru_cache(maxsize=4)
def installed_code(run_id: str) -> Code:
    """Read anew for each run, since a Dask worker or a notebook can outlive an upgrade."""
    sources = sorted([*_hashes_under(PACKAGE_DIR, "*.py"), *_hashes_under(SQL_DIR, "*.sql")])
    versions = {name: version(name) for name in LIBRARIES}
    return Code(dict(sources), versions | {"python": platform.python_version()})


def stage_fingerprint(
    stage: Stage, folder: Path, settings: Settings, code: Code, previous: Frames | None = None
) -> str:
    """The previous plan changes with every run, so as a mere hint it is left out."""
    is_binding = any(read_table(folder, name).height for name in stage.refers_to_previous)
    sections = (stage.name, *stage.reads_settings)
    return _hash(
        stage.name,
        vars(code.of_stage(stage.name)),
        {read.table: _file_hash(folder / f"{read.table}.parquet") for read in stage.reads},
        _general_settings(settings),
        [settings.sections[name].model_dump(mode="json") for name in sections],
        settings.general.today.isoformat() if stage.reads_planning_date else None,
        {name: rows.write_json() for name, rows in (previous or {}).items() if is_binding},
    )


def source_hashes(files: Sequence[SourceFile]) -> list[str]:
    """Empty for a database or a workbook, which are always read, and if a file cannot be."""
    with suppress(OSError):
        if all(file.format in _PLAIN_FORMATS and file.path.is_file() for file in files):
            return [_file_hash(file.path) or "" for file in files]
    return []


def reading_fingerprint(
    table: str, files: Sequence[SourceFile], hashes: Sequence[str], settings: Settings, code: Code
) -> str:
    return _hash(
        table,
        vars(code),
        [(file.label, file.partition) for file in files],
        hashes,
        source_settings(settings, table).model_dump(mode="json", exclude_unset=True),
        _general_settings(settings),
    )


def validation_fingerprint(table_file: Path, needed: Mapping[str, str], code: Code) -> str:
    # The stages declare the tables, so all their code counts.
    return _hash(table_file.name, vars(code), _file_hash(table_file), sorted(needed))


def checks_fingerprint(
    stages: Sequence[str], table_files: Sequence[Path], settings: Settings, code: Code
) -> str:
    tables = {file.name: _file_hash(file) for file in table_files}
    return _hash(stages, tables, vars(code), settings.as_json(), settings.general.today.isoformat())


def _general_settings(settings: Settings) -> dict[str, object]:
    return settings.general.model_dump(mode="json", exclude={"workers", "planning_date"})


def _hashes_under(root: Path, pattern: str) -> Iterator[tuple[str, str | None]]:
    return ((file.relative_to(root).as_posix(), _file_hash(file)) for file in root.rglob(pattern))


def _file_hash(file: Path) -> str | None:
    try:
        with file.open("rb") as content:
            return hashlib.file_digest(content, "sha256").hexdigest()
    except FileNotFoundError:
        return None


def _hash(*facts: object) -> str:
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()
