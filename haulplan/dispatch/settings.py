"""The `[deliveries]` settings, whose rules siting follows too."""

import datetime
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from haulplan.settings import Section

_Weight = Annotated[float, Field(ge=0, strict=True)]
DEFAULT_WEIGHTS = {"cost": 0.6, "risk": 0.3, "co2": 0.1}

SEARCH_TIME_SHARE = 0.88
"""Of `time_limit_s`. The rest is for the tables and the audit."""


class WeightedSection(Section):
    weights: dict[str, _Weight] = Field(
        DEFAULT_WEIGHTS,
        description="Weights of `cost`, `risk` and `co2` in the compromise; one left out is 0.",
    )

    @field_validator("weights")
    @classmethod
    def _known_objectives(cls, weights: dict[str, float]) -> dict[str, float]:
        if not set(weights) <= set(DEFAULT_WEIGHTS) or not any(weights.values()):
            raise ValueError("weights for cost, risk and co2, at least one of them above 0")
        return {name: weights.get(name, 0.0) for name in DEFAULT_WEIGHTS}


class DeliveriesSettings(WeightedSection):
    start: datetime.datetime | None = Field(
        None,
        description="When the plan starts, in `time_zone`. Default: 00:00 on the planning day.",
    )
    days: float = Field(7, ge=0.01, le=62, description="Length of the plan, by the local clock.")
    max_stops: int = Field(1, ge=1, description="Stops a trip; 1 is direct trips.")
    end_cover_days: float = Field(
        1, ge=0, le=365, description="Days of mean sales left above safety stock at the horizon."
    )
    full_loads_only: bool = Field(False, description="Every truck leaves full.")
    allow_shortages: bool = Field(
        False, description="If demand cannot be met, publish the plan with the least shortage."
    )
    sweep_steps: int = Field(
        0,
        ge=0,
        le=10,
        description="With n above 0, also plan for all weights in steps of 1/n, and publish "
        "the plans that no other beats.",
    )
    history_weeks: int = Field(
        8, ge=1, le=520, description="Weeks of each tank's latest sales that a forecast averages."
    )
    time_limit_s: float = Field(
        90, gt=0, description="For the whole stage, the payoff table and any sweep included."
    )
    break_after_h: float | None = Field(
        None, ge=0.1, le=1000, description="Driving after which a break is due. Default: never."
    )
    break_h: float = Field(0.75, gt=0, le=24, description="Length of that break.")
    max_wait_h: float = Field(
        4, ge=0, le=1500, description="Most that a tour may spend waiting for its stops to be due."
    )
    home_depot_only: bool = Field(False, description="Tours load only at their truck's own depot.")
    warm_start: bool = Field(True, description="Tours start from the last published plan.")
    engine: Literal["combined", "pyvrp", "ortools"] = Field(
        "combined", description="What routes the tours: `pyvrp`, `ortools`, or both `combined`."
    )

    @field_validator("start", mode="before")
    @classmethod
    def _not_a_number(cls, start: Any) -> Any:
        # pydantic would read 20270301 as seconds since 1970.
        if isinstance(start, int | float) or (isinstance(start, str) and start.isdigit()):
            raise ValueError("a date and time such as 2027-03-01T06:00:00")
        return start

    @model_validator(mode="after")
    def _start_on_a_minute(self) -> Self:
        start = self.start
        if start and (start.second or start.microsecond or not 1970 <= start.year <= 9000):
            raise ValueError("start to be a whole minute, in the years 1970 to 9000")
        return self
