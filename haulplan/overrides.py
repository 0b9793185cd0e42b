"""Reading `--set`. It imports little, as `run` needs it before it can start Prefect's server."""

import tomllib
from collections.abc import Iterable
from typing import Any

from haulplan.errors import Fault, InputError


def parse_overrides(assignments: Iterable[str]) -> dict[str, Any]:
    """Turn `section.key=value` into values: as TOML where that parses, else as text."""
    overrides = {}
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        if not equals:
            raise InputError([Fault("--set", "section.key=value", value=assignment)])
        try:
            overrides[key.strip()] = tomllib.loads(f"value = {value}")["value"]
        except tomllib.TOMLDecodeError:
            overrides[key.strip()] = value.strip()
    return overrides
