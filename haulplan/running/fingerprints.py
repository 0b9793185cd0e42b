"""Hashes of all that a result depends on. Equal hashes allow reuse."""

import hashlib
import json
import platform
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path

from haulplan.catalog import STAGES
from haulplan.resources import PACKAGE_DIR, SQL_DIR
from haulplan.settings import Settings
from haulplan.stage import Stage

LIBRARIES = (
    *("duckdb", "great-expectations", "numba", "numpy", "ortools", "pandas", "pint", "polars"),
    *("pyarrow", "pydantic", "pyvrp", "scipy", "tzdata"),
)
"""Those that can change a result."""


def stage_fingerprint(stage: Stage, folder: Path, settings: Settings) -> str:
    """The previous plan is left out: it is a hint, and it changes with every run."""
    general = settings.general.model_dump(mode="json", exclude={"workers", "planning_date"})
    sections = (stage.name, *stage.reads_settings)
    return _hash(
        stage.name,
        code_fingerprint(stage.name),
        {read.table: _file_hash(folder / f"{read.table}.parquet") for read in stage.reads},
        general,
        [settings.sections[name].model_dump(mode="json") for name in sections],
        settings.general.today.isoformat() if stage.reads_planning_date else None,
    )


def validation_fingerprint(table_file: Path, needed: Mapping[str, str]) -> str:
    return _hash(table_file.name, _own_code(), _file_hash(table_file), sorted(needed))


@cache
def _own_code() -> str:
    """Validation runs on this process's imports. The stages declare the tables, so all count."""
    return code_fingerprint(None)


def code_fingerprint(stage: str | None) -> str:
    """Of haulplan's code but for the other stages' folders, the libraries and Python.

    As they are on disk now, where a stage's process will find them.
    """
    others = set(STAGES) - {stage} if stage else set()
    files = {
        name: digest for name, digest in _source_hashes() if others.isdisjoint(name.split("/"))
    }
    return _hash(files, library_versions(), platform.python_version())


def library_versions() -> dict[str, str]:
    return {name: version(name) for name in LIBRARIES}


def _source_hashes() -> list[tuple[str, str | None]]:
    return sorted([*_hashes_under(PACKAGE_DIR, "*.py"), *_hashes_under(SQL_DIR, "*.sql")])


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
