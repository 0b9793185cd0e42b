"""A study's unit of work, and what comes of it."""

from dataclasses import dataclass, field
from typing import Any, Literal

from haulplan.scenarios.change import Change

Status = Literal["solved", "infeasible", "invalid", "failed"]

SEEDED_STAGES = ("deliveries", "siting")
"""Their searches prove little, so their noise is gauged by trying other seeds."""


@dataclass(frozen=True)
class Point:
    """The base with one difference: a step of a sweep, another seed, or none at all."""

    name: str
    measures: tuple[str, ...]
    stages: tuple[str, ...]
    """Those to compute. The others that the measures rest on are as in the base."""
    sweep: str | None = None
    step: str = ""
    factor: float | None = None
    changes: tuple[Change, ...] = ()
    settings: dict[str, Any] = field(default_factory=dict)
    """By dotted key."""


@dataclass(frozen=True)
class Reading:
    """One measure at one point."""

    status: Status
    value: float | None = None
    note: str | None = None
    gap: float | None = 0.0
    """How far the searches behind it may be from the best, in its unit; None if unknown."""
    is_cut_short: bool = False


@dataclass(frozen=True)
class Study:
    shared_stages: list[str]
    """Computed first and once, on the base, for the points that leave them as they are."""
    points: list[Point]
    notices: list[str]
