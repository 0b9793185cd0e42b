"""How a stage is declared, what it is given and what it returns.

One declaration drives the flows, `solve`, skipping, validation and the reference docs.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import polars as pl

from haulplan.parallel import Workers
from haulplan.schema import Column, Table
from haulplan.settings import Section, Settings

Frames = Mapping[str, pl.DataFrame]


@dataclass(frozen=True)
class Read:
    """A table that a stage reads: an input, or another stage's result."""

    table: str
    needs: tuple[str, ...] = ()
    """Columns that must be filled for this stage, beyond those that are always required."""
    optional: bool = False
    """An absent optional table reaches the stage with its columns and no rows."""


@dataclass(frozen=True)
class Solve:
    """One row of `solves`."""

    part: str
    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    objective: float | None
    bound: float | None
    seconds: float

    @property
    def gap(self) -> float | None:
        if self.objective is None or self.bound is None:
            return None
        return max(self.objective - self.bound, 0.0) / max(abs(self.objective), 1e-9)


@dataclass(frozen=True)
class StageInput:
    tables: Frames
    settings: Settings
    workers: Workers
    previous: Frames = field(default_factory=dict)
    """Those of `Stage.reads_previous` that were published before."""


@dataclass(frozen=True)
class StageResult:
    tables: Frames
    """By name. A declared table may be left out when its inputs are absent."""
    solves: list[Solve] = field(default_factory=list)
    headlines: list[str] = field(default_factory=list)
    """A line or two for the run's summary."""
    notices: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    """Parts with no feasible plan. The rest is published, and the run exits 3."""
    files: Mapping[str, str] = field(default_factory=dict)
    """Text files to keep beside the tables, by file name."""


@dataclass(frozen=True)
class Stage:
    name: str
    description: str
    flows: tuple[str, ...]
    inputs: tuple[Table, ...]
    """The stage's own input tables. With none of them present it is skipped."""
    reads: tuple[Read, ...]
    writes: tuple[Table, ...]
    settings: type[Section]
    compute: Callable[[StageInput], StageResult]
    audit: Callable[[Frames, Settings], list[str]]
    """Given the tables read and written, `solves` included, return each rule that is broken."""
    adds_columns: Mapping[str, tuple[Column, ...]] = field(default_factory=dict)
    """This stage's columns in input tables declared elsewhere, by table name."""
    reads_previous: tuple[str, ...] = ()
    """Its own result tables that it wants from the latest published base run, as a warm start."""
    refers_to_previous: tuple[str, ...] = ()
    """Input tables that name rows of those. While one has rows, reuse needs the same last plan."""
    reads_settings: tuple[str, ...] = ()
    """Other stages whose settings it reads."""
    reads_planning_date: bool = False
    """Whether its results depend on the planning date, and so cannot be reused on another day."""
