"""Typed settings: the general ones here, and one section for each stage."""

import datetime
import re
import zoneinfo
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field, field_validator

if TYPE_CHECKING:
    from haulplan.scenarios.change import Change


class Section(BaseModel):
    """A group of settings that refuses unknown keys."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_flags_as_numbers(cls, value: object, info: Any) -> object:
        # pydantic would quietly read `true` as 1.
        if isinstance(value, bool) and cls.model_fields[info.field_name].annotation is not bool:
            raise ValueError("a value, not true or false")
        return value


def variable_name(name: str) -> str:
    """A validator for settings that say where to find a URL, which may hold a secret."""
    if not re.fullmatch(r"[A-Za-z_]\w*", name):
        raise ValueError("the name of an environment variable, never the URL itself")
    return name


class GeneralSettings(Section):
    seed: int = Field(0, ge=0, description="Seeds all randomness.")
    currency: str = Field("", description="Name of the workspace's one currency, such as EUR.")
    time_zone: str = Field("UTC", description="IANA name of the workspace's time zone.")
    planning_date: datetime.date | None = Field(
        None, description="The day to plan for. Default: today in `time_zone`."
    )
    shifts: dict[str, float] = Field(
        {"night": 0, "day": 8, "evening": 16},
        description="The hour at which each shift starts; it lasts until the next one does.",
    )
    workers: int | None = Field(
        None, ge=1, description="Parts solved at once. Default: one for each core."
    )

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        try:
            zoneinfo.ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            raise ValueError("a time zone such as Europe/Madrid") from None
        return name

    @field_validator("shifts")
    @classmethod
    def _shifts_in_order(cls, shifts: dict[str, float]) -> dict[str, float]:
        starts = list(shifts.values())
        if not starts or len(set(starts)) < len(starts) or not all(0 <= h < 24 for h in starts):
            raise ValueError("one or more shifts that start at different hours, from 0 to under 24")
        return dict(sorted(shifts.items(), key=lambda shift: shift[1]))

    @property
    def today(self) -> datetime.date:
        return self.planning_date or datetime.datetime.now(zoneinfo.ZoneInfo(self.time_zone)).date()


SectionType = TypeVar("SectionType", bound=Section)


@dataclass(frozen=True)
class Settings:
    general: GeneralSettings
    sections: Mapping[str, Section]
    scenario: str = "base"
    changes: tuple["Change", ...] = ()
    """What the scenario does to the input tables."""

    def of(self, section_type: type[SectionType]) -> SectionType:
        return next(s for s in self.sections.values() if isinstance(s, section_type))

    def money(self, amount: float) -> str:
        return f"{amount:,.0f} {self.general.currency}".rstrip()

    def as_json(self) -> dict[str, Any]:
        sections = {name: s.model_dump(mode="json") for name, s in self.sections.items()}
        changes = [c.model_dump(mode="json", exclude_defaults=True) for c in self.changes]
        values = self.general.model_dump(mode="json") | sections
        return values | {"changes": changes} if changes else values
