"""Reading `haulplan.toml`, a scenario in it, and `--set` overrides."""

import codecs
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from haulplan.catalog import INPUT_TABLES, STAGES
from haulplan.errors import Fault, InputError
from haulplan.intake.settings import ReadingSettings, SourceSettings
from haulplan.monitoring.settings import AlertSettings, ScheduleSettings
from haulplan.running.settings import ExecutionSettings
from haulplan.scenarios.cells import as_list
from haulplan.scenarios.change import Change
from haulplan.sensitivity.settings import SensitivitySettings, Sweep, over_preset
from haulplan.sensitivity.targets import sweep_faults
from haulplan.settings import GeneralSettings, Section, Settings
from haulplan.text import listed, suggestion
from haulplan.workspace import Workspace

SECTION_TYPES: dict[str, type[Section]] = {
    "": GeneralSettings,
    **{name: stage.settings for name, stage in STAGES.items()},
    "sensitivity": SensitivitySettings,
    "execution": ExecutionSettings,
    "schedules": ScheduleSettings,
    "alerts": AlertSettings,
}
_SECTIONS = [*filter(None, SECTION_TYPES), "sources", "sweeps"]
_SOURCE_TYPES: dict[str, type[Section]] = {
    "all": ReadingSettings,
    **dict.fromkeys(INPUT_TABLES, SourceSettings),
}
_FILE = "haulplan.toml"
_MAY_HOLD_A_SECRET = re.compile(r"://|password", re.IGNORECASE)


def load_settings(
    workspace: Workspace, scenario: str | None = None, overrides: Mapping[str, Any] | None = None
) -> Settings:
    """Lay the scenario over the file, and the overrides (dotted keys) over both."""
    values = _read_toml(workspace)
    scenarios = values.pop("scenarios", {})
    if not isinstance(scenarios, dict) or not all(isinstance(s, dict) for s in scenarios.values()):
        raise InputError([Fault(_FILE, "sections such as [scenarios.name]", column="scenarios")])
    if "base" in scenarios:
        raise InputError([Fault(_FILE, "another name than base", column="scenarios.base")])
    scenario = scenario or "base"
    if scenario != "base" and scenario not in scenarios:
        known = listed(["base", *scenarios]) + suggestion(scenario, scenarios)
        raise InputError([Fault("--scenario", f"one of {known}", value=scenario)])

    build_settings(values, _FILE)
    # Every scenario is checked, so a slip in one shows today and not on the day it is needed.
    changes = {}
    for name, differences in scenarios.items():
        origin = f"{_FILE}, scenario {name}"
        changes[name] = _table_changes(differences.pop("changes", []), origin)
        build_settings(_merged(values, differences), origin)
    values = _merged(values, scenarios.get(scenario, {}))
    for key, value in (overrides or {}).items():
        for part in reversed(key.split(".")):
            value = {part: value}
        values = _merged(values, value)
    return replace(build_settings(values, "--set", scenario), changes=changes.get(scenario, ()))


def build_settings(values: Mapping[str, Any], origin: str, scenario: str = "base") -> Settings:
    """Validate nested values; `origin` names their place in faults."""
    general = {key: value for key, value in values.items() if key not in _SECTIONS}
    given = {
        name: (kind, values.get(name, {}) if name else general)
        for name, kind in SECTION_TYPES.items()
    }
    sections: dict[str, Any] = {}
    faults: list[Fault] = []
    for name, content in _named_sections(values, "sweeps.name", origin).items():
        given[f"sweeps.{name}"] = Sweep, over_preset(name, content)
    for table, content in _named_sections(values, "sources.roads", origin).items():
        if table in _SOURCE_TYPES:
            given[f"sources.{table}"] = _SOURCE_TYPES[table], content
        else:
            expected = f"an input table, or all{suggestion(table, INPUT_TABLES)}"
            faults.append(Fault(origin, expected, column="sources", value=table))
    for name, (section_type, content) in given.items():
        try:
            sections[name] = section_type.model_validate(content)
        except ValidationError as error:
            faults += (_fault(origin, name, details, section_type) for details in error.errors())
    if faults:
        raise InputError(faults)
    settings = Settings(sections.pop(""), sections, scenario)
    for name, section in sections.items():
        if isinstance(section, Sweep):
            faults += sweep_faults(section, settings, f"{origin}, {name}")
    if faults:
        raise InputError(faults)
    return settings


def _named_sections(values: Mapping[str, Any], example: str, origin: str) -> dict[str, Any]:
    key = example.partition(".")[0]
    if not isinstance(sections := values.get(key, {}), dict):
        raise InputError([Fault(origin, f"sections such as [{example}]", column=key)])
    return sections


def _table_changes(contents: object, origin: str) -> tuple[Change, ...]:
    changes, faults = [], list[Fault]()
    for number, content in enumerate(as_list(contents), 1):
        place = f"{origin}, change {number}"
        if not isinstance(content, dict):
            raise InputError([Fault(place, "a section such as [[scenarios.name.changes]]")])
        try:
            changes.append(Change.model_validate(content))
            faults += changes[-1].faults(place)
        except ValidationError as error:
            faults += (_fault(place, "", details, Change) for details in error.errors())
    if faults:
        raise InputError(faults)
    return tuple(changes)


def _read_toml(workspace: Workspace) -> dict[str, Any]:
    if not workspace.settings_file.exists():
        # Notepad adds .txt; running on with the defaults would give wrong figures in silence.
        for path in workspace.root.glob("*"):
            if path.name.lower().removesuffix(".txt") == _FILE:
                raise InputError([Fault(path.name, f"the name {_FILE}, exactly")])
        return {}
    try:
        content = workspace.settings_file.read_bytes()
        is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        source = content.decode("utf-16" if is_utf16 else "utf-8-sig")
        return tomllib.loads(source.replace("\r\n", "\n").replace("\r", "\n"))
    except (OSError, UnicodeDecodeError, tomllib.TOMLDecodeError) as error:
        raise InputError([Fault(_FILE, f"valid TOML in UTF-8 ({error})")]) from None


def _merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        both_nested = isinstance(value, dict) and isinstance(merged.get(key), dict)
        merged[key] = _merged(merged[key], value) if both_nested else value
    return merged


def _fault(origin: str, section: str, details: ErrorDetails, kind: type[Section]) -> Fault:
    path = [part for part in (section, *map(str, details["loc"])) if part]
    key = ".".join(path)
    if details["type"] == "extra_forbidden":
        return Fault(origin, f"a known setting{_nearest_key(path, kind)}", value=key)
    if details["type"] == "missing":
        return Fault(origin, "this key", column=key)
    value = None if isinstance(details["input"], dict) else str(details["input"])
    if _MAY_HOLD_A_SECRET.search(value or "") or key.endswith("url_env"):
        value = None
    if details["type"] == "model_type":
        return Fault(origin, f"a section, [{key}]", column=key, value=value)
    expected = details["msg"].removeprefix("Value error, ").removeprefix("Input should be ")
    expected = re.sub(r"^\w+ should have (.*?)( after validation.*)?$", r"\1", expected)
    return Fault(origin, expected, column=key or None, value=value)


def _nearest_key(path: list[str], kind: type[Section]) -> str:
    if kind not in SECTION_TYPES.values():
        return suggestion(path[-1], kind.model_fields) or f": {listed(kind.model_fields)}"
    if path in (["changes"], ["change"]) or (
        len(path) == 1 and path[0] in (*Change.model_fields, *INPUT_TABLES)
    ):
        return "; a table is changed under [[scenarios.name.changes]]"
    known = [*_SECTIONS, "scenarios"]
    for name, section_type in SECTION_TYPES.items():
        known += _keys(section_type, f"{name}." if name else "")
    in_another_section = [key for key in known if key.endswith(f".{path[-1]}") or key == path[-1]]
    if in_another_section:
        return f" (did you mean {in_another_section[0]}?)"
    return suggestion(".".join(path), known)


def _keys(section_type: type[Section], prefix: str) -> Iterator[str]:
    for name, field in section_type.model_fields.items():
        yield prefix + name
        if isinstance(field.annotation, type) and issubclass(field.annotation, Section):
            yield from _keys(field.annotation, f"{prefix}{name}.")
