"""Reusing an earlier run's tables, validation and stages, where nothing they need has changed."""

import time
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from pathlib import Path

import duckdb
import polars as pl

from haulplan.errors import Fault
from haulplan.execution import StageReport
from haulplan.intake.expectations import Validation, validate
from haulplan.intake.sources import SourceFile
from haulplan.intake.sql_checks import run_input_checks
from haulplan.intake.staging import InputFile, StagedTable, stage_table
from haulplan.running.cache import Cache
from haulplan.running.fingerprints import (
    checks_fingerprint,
    installed_code,
    reading_fingerprint,
    source_hashes,
    stage_fingerprint,
    validation_fingerprint,
)
from haulplan.running.settings import ExecutionSettings
from haulplan.schema import Table
from haulplan.settings import Settings
from haulplan.stage import Frames, Solve, Stage
from haulplan.store.drafts import Draft
from haulplan.workspace import Workspace


def starts_cold(workspace: Workspace, fresh: bool) -> bool:
    """Whether a run will probably have everything to do. A wrong guess only costs time."""
    return fresh or not any(workspace.cache_dir.glob("validate-*"))


class Reuse:
    def __init__(self, draft: Draft, settings: Settings) -> None:
        self._draft, self._settings = draft, settings
        self._code = installed_code(draft.run_id)
        self.cache = Cache(draft.workspace.cache_dir, settings.of(ExecutionSettings).cache_mb)

    def stage(
        self,
        stage: Stage,
        compute: Callable[[], StageReport],
        folder: Path | None = None,
        previous: Frames | None = None,
    ) -> StageReport:
        """Put the stage's results in the draft or `folder`: from the cache, or by `compute`.

        `previous` is the last plan that `compute` would start from.
        """
        started, folder = time.perf_counter(), folder or self._draft.folder
        fingerprint = stage_fingerprint(stage, folder, self._settings, self._code, previous)
        key = f"{stage.name}-{fingerprint}"
        if not self._draft.fresh and (record := self.cache.restore(key, folder)):
            return replace(
                StageReport(**record),
                solves=[Solve(**solve) for solve in record["solves"]],
                files=tuple(record["files"]),
                seconds=time.perf_counter() - started,
                peak_memory_mb=None,
            )
        report = compute()
        # A part that ran out of time before it had any plan deserves another try.
        if all(solve.status != "unknown" for solve in report.solves):
            record = asdict(replace(report, reused_from=self._draft.run_id))
            self.cache.keep(key, record, [folder / name for name in report.files])
        return report

    def table(
        self,
        table: Table,
        files: list[SourceFile],
        settings: Settings,
        folder: Path,
        database: duckdb.DuckDBPyConnection,
    ) -> StagedTable:
        """As `stage_table`, but the same bytes are not parsed again if they had no faults."""
        if not (hashes := source_hashes(files)):
            return stage_table(table, files, settings, folder, database)
        key = f"ingest-{reading_fingerprint(table.name, files, hashes, settings, self._code)}"
        if not self._draft.fresh and (record := self.cache.restore(key, folder)):
            return StagedTable([InputFile(**f) for f in record["files"]], [], record["notices"])
        staged = stage_table(table, files, settings, folder, database)
        # A file may have changed since it was hashed.
        if not staged.faults and [file.sha256 for file in staged.files] == hashes:
            self.cache.keep(key, asdict(staged), list(folder.glob(f"{table.name}.parquet")))
        return staged

    def validation(self, table: Table, rows: pl.DataFrame, needed: Mapping[str, str]) -> Validation:
        """As `validate`, but an unchanged table that passed is not checked again."""
        folder = self._draft.folder
        file = folder / f"{table.name}.parquet"
        key = f"validate-{validation_fingerprint(file, needed, self._code)}"
        if not self._draft.fresh and (result := self.cache.restore(key, folder)):
            return Validation([], result)
        validation = validate(table, rows, needed)
        if not validation.faults:
            meta = validation.result["meta"] | {"reused_from": self._draft.run_id}
            self.cache.keep(key, validation.result | {"meta": meta})
        return validation

    def input_checks(
        self, stages: list[str], tables: Frames, settings: Settings, unreadable: set[str]
    ) -> tuple[list[Fault], list[str]]:
        """As `run_input_checks`, unless the same tables and settings passed for the same day."""
        if unreadable:
            return run_input_checks(stages, tables, settings, unreadable)
        folder = self._draft.folder
        files = [folder / f"{name}.parquet" for name in tables]
        key = f"checks-{checks_fingerprint(stages, files, settings, self._code)}"
        if not self._draft.fresh and (record := self.cache.restore(key, folder)):
            return [], record["warnings"]
        faults, warnings = run_input_checks(stages, tables, settings)
        if not faults:
            self.cache.keep(key, {"warnings": warnings})
        return faults, warnings
