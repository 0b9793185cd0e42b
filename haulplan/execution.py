"""Running one stage on a folder of Parquet tables: read, compute, audit, write."""

import io
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import loky
import polars as pl

from haulplan.catalog import STORED_TABLES
from haulplan.errors import AuditError, InputError
from haulplan.intake.sql_checks import run_upstream_checks
from haulplan.parallel import Workers
from haulplan.schema.core import SOLVES
from haulplan.settings import Settings
from haulplan.stage import Frames, Solve, Stage, StageInput, StageResult


@dataclass(frozen=True)
class StageReport:
    """What a stage has to say; its tables are on disk."""

    stage: str
    seconds: float
    headlines: list[str]
    notices: list[str]
    failures: list[str]
    solves: list[Solve]
    files: tuple[str, ...] = ()
    """The names of all that it wrote."""
    peak_memory_mb: float | None = None
    """Of its processes together, where it had its own."""
    reused_from: str | None = None
    """The run that computed these results, if an earlier one did."""

    @property
    def progress_line(self) -> str:
        if self.reused_from:
            return f"{self.stage}: unchanged, reused from run {self.reused_from}"
        return f"{self.stage}: done in {self.seconds:.1f} s"


def worker_count(settings: Settings) -> int:
    return settings.general.workers or int(loky.cpu_count())


def read_table(folder: Path, name: str) -> pl.DataFrame:
    """An absent table has its columns and no rows."""
    file = folder / f"{name}.parquet"
    if not file.exists():
        return STORED_TABLES[name].empty()
    return _in_time_zone(pl.read_parquet(file, glob=False), "UTC")


def write_tables(folder: Path, tables: Mapping[str, pl.DataFrame], time_zone: str = "UTC") -> None:
    for name, frame in tables.items():
        # Writing the file itself, Polars can report a full disk as "invalid thrift".
        _in_time_zone(frame, time_zone).write_parquet(content := io.BytesIO())
        (folder / f"{name}.parquet").write_bytes(content.getbuffer())


def _in_time_zone(frame: pl.DataFrame, time_zone: str) -> pl.DataFrame:
    return frame.with_columns(pl.selectors.datetime().dt.convert_time_zone(time_zone))


def read_stage_tables(stage: Stage, folder: Path, settings: Settings) -> dict[str, pl.DataFrame]:
    """The tables a stage reads, after the checks that had to wait for upstream results."""
    tables = {read.table: read_table(folder, read.table) for read in stage.reads}
    if faults := run_upstream_checks(stage.name, tables, settings):
        raise InputError(faults)
    return tables


def solves_table(by_stage: Mapping[str, list[Solve]]) -> pl.DataFrame:
    rows = [
        (stage, s.part, s.status, s.objective, s.bound, s.gap, s.seconds)
        for stage, solves in by_stage.items()
        for s in solves
    ]
    return pl.DataFrame(rows, SOLVES.polars_schema, orient="row")


def compute_audited(stage: Stage, given: StageInput) -> StageResult:
    """The stage's result, with its tables as declared, once the audit has passed it."""
    result = stage.compute(given)
    written = {name: STORED_TABLES[name].conform(frame) for name, frame in result.tables.items()}
    left_out = {table.name: table.empty() for table in stage.writes}
    claims = {"solves": solves_table({stage.name: result.solves})}
    if broken := stage.audit({**given.tables, **left_out, **written, **claims}, given.settings):
        raise AuditError(
            f"The {stage.name} stage failed its audit, so nothing was published. "
            "This is a defect in haulplan:\n  " + "\n  ".join(broken)
        )
    return replace(result, tables=written)


def run_stage(
    stage: Stage, folder: Path, settings: Settings, workers: Workers, previous: Frames | None = None
) -> StageReport:
    started = time.perf_counter()
    tables = read_stage_tables(stage, folder, settings)
    result = compute_audited(stage, StageInput(tables, settings, workers, previous or {}))
    write_tables(folder, result.tables, settings.general.time_zone)
    for name, content in result.files.items():
        (folder / name).write_text(content, encoding="utf-8")
    return StageReport(
        stage.name,
        time.perf_counter() - started,
        result.headlines,
        result.notices,
        result.failures,
        result.solves,
        files=(*(f"{name}.parquet" for name in result.tables), *result.files),
    )
