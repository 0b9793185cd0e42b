"""The `[schedules]` and `[alerts]` settings."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from haulplan.catalog import INPUT_TABLES
from haulplan.settings import Section, variable_name
from haulplan.text import suggestion

Event = Literal["failure", "shortage"]

_STALE_AFTER_DAYS = {
    "all": 400,
    "tanks": 2,
    "depot_stock": 7,
    "sales_history": 14,
    "fuel_stations": 14,
}


class ScheduleSettings(Section):
    """When `haulplan serve` runs each flow."""

    yearly: str = Field(
        "0 6 1 10 *",
        description='When `serve` runs this flow: cron, in `time_zone`. `""` is only on request.',
    )
    nightly: str = Field("0 2 * * *", description="The same for the nightly flow.")


class AlertSettings(Section):
    """Whom to tell, and of what."""

    url_env: str = Field(
        "HAULPLAN_WEBHOOK_URL",
        description="Name of the environment variable that holds the webhook's URL.",
    )
    events: list[Event] = Field(["failure", "shortage"], description="What calls the webhook.")
    timeout_s: float = Field(
        10, gt=0, le=600, description="Longest wait for the webhook, further tries included."
    )
    stale_after_days: dict[str, Annotated[float, Field(ge=0, strict=True)]] = Field(
        {**_STALE_AFTER_DAYS},
        description="By table, with `all` for the others: an input that has not changed for "
        "longer draws a warning. 0 means never. A table left out keeps its default.",
    )

    _no_secret = field_validator("url_env")(variable_name)

    @field_validator("stale_after_days")
    @classmethod
    def _known_tables(cls, days: dict[str, float]) -> dict[str, float]:
        for name in days.keys() - {"all", *INPUT_TABLES}:
            raise ValueError(f"input tables or all, not {name}{suggestion(name, INPUT_TABLES)}")
        return _STALE_AFTER_DAYS | days
