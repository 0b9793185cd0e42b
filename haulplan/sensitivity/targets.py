"""What a sweep varies: columns of input tables, and settings."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from haulplan.catalog import INPUT_TABLES, STAGES
from haulplan.errors import Fault, InputError
from haulplan.scenarios.cells import as_written
from haulplan.scenarios.change import Change
from haulplan.sensitivity.settings import Sweep
from haulplan.settings import Settings
from haulplan.text import suggestion

COLUMNS = frozenset(f"{t.name}.{c}" for t in INPUT_TABLES.values() for c in t.column_names)
# The other general settings decide how the files are read, or move no figure.
_GENERAL_KEYS = ("seed", "planning_date", "shifts")


def setting_values(settings: Settings) -> dict[str, Any]:
    """The settings that a sweep may vary, by dotted key."""
    values = {key: getattr(settings.general, key) for key in _GENERAL_KEYS}
    for name in STAGES:
        section = settings.sections[name]
        # Defaults are not validated, so a number's default of 1 would pass for a whole number.
        values[name] = section.model_validate(section.model_dump()).model_dump()
    return dict(_with_inner(values, ""))


def _with_inner(values: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        if prefix or key not in STAGES:
            yield prefix + key, value
        if isinstance(value, dict):
            yield from _with_inner(value, f"{prefix}{key}.")


def with_settings(settings: Settings, values: Mapping[str, Any]) -> Settings:
    """The settings with these dotted keys replaced. Raises `InputError` for a refused value."""
    sections: dict[str, Any] = {"": settings.general, **settings.sections}
    contents: dict[str, dict[str, Any]] = {}
    for key, value in values.items():
        path = key.split(".")
        name = path.pop(0) if path[0] in STAGES else ""
        content = contents.setdefault(name, sections[name].model_dump())
        for part in path[:-1]:
            content = content[part]
        content[path[-1]] = value
    try:
        sections |= {n: type(sections[n]).model_validate(c) for n, c in contents.items()}
    except ValidationError as error:
        cause = error.errors()[0]["msg"].removeprefix("Value error, ")
        found = ", ".join(map(as_written, values.values()))
        fault = Fault(", ".join(values), cause.removeprefix("Input should be "), value=found)
        raise InputError([fault]) from None
    return replace(settings, general=sections.pop(""), sections=sections)


def table_changes(sweep: Sweep, operation: str, amount: object) -> list[Change]:
    """One step of the sweep as a scenario would state it; `operation` is scale or set."""
    by_table: dict[str, dict[str, object]] = {}
    for table, column in (name.split(".") for name in sweep.vary if name in COLUMNS):
        by_table.setdefault(table, {})[column] = amount
    return [
        Change.model_validate({"table": table, "where": sweep.where, operation: columns})
        for table, columns in by_table.items()
    ]


def sweep_faults(sweep: Sweep, settings: Settings, place: str) -> list[Fault]:
    """What is wrong whatever the data: names and types."""
    faults, values = [], setting_values(settings)
    for name in sweep.vary:
        if name not in COLUMNS and name not in values:
            near = suggestion(name, [*sorted(COLUMNS), *values])
            faults.append(Fault(place, f"a table.column or a stage's setting{near}", value=name))
        elif not sweep.values and type(values.get(name)) not in (int, float, type(None)):
            faults.append(Fault(place, "a number to scale, or a list of values", value=name))
    if sweep.where and not faults and COLUMNS.isdisjoint(sweep.vary):
        faults.append(Fault(place, "a table's column under vary", column="where"))
    steps = [("set", value) for value in sweep.values] or [("scale", 1.0)]
    changes = (change for step in steps for change in table_changes(sweep, *step))
    return list(dict.fromkeys([*faults, *(f for change in changes for f in change.faults(place))]))
