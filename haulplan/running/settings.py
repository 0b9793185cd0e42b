"""The `[execution]` settings."""

import re

from pydantic import Field, field_validator

from haulplan.settings import Section

_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[0-9a-fA-F:]+\]):\d{1,5}")


class ExecutionSettings(Section):
    """How and where stages run. None of these changes a result."""

    dask_scheduler: str | None = Field(
        None,
        description="Run the stages on this Dask scheduler's workers, such as `tcp://10.0.0.5:8786`.",
    )
    grace_s: float = Field(
        300,
        ge=0,
        description="A stage is stopped this long after twice its `time_limit_s`, or after an hour "
        "if it has none. It must cover compiling on first use.",
    )
    cache_mb: float = Field(
        2000, ge=0, description="Disk space for results kept for reuse. 0 turns reuse off."
    )

    @field_validator("dask_scheduler")
    @classmethod
    def _an_address(cls, address: str | None) -> str | None:
        if address and not _ADDRESS.fullmatch(address):
            raise ValueError('an address such as tcp://10.0.0.5:8786, or "" for this machine')
        return address or None
