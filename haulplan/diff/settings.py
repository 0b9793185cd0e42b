"""The settings, and the release, that differ between two runs."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from haulplan.diff.difference import Difference, compared
from haulplan.settings_file import build_settings
from haulplan.store.runs import Run


def setting_differences(before: Run, after: Run) -> Iterator[Difference]:
    old, new = _settings(before), _settings(after)
    for key in dict.fromkeys([*old, *new]):
        if old.get(key) != new.get(key):
            yield compared("settings", key, None, None, old.get(key), new.get(key))


def _settings(run: Run) -> dict[str, Any]:
    stored = run.manifest["settings"]
    # Changes show in the inputs, and sweeps move no plan.
    values = {k: v for k, v in stored.items() if k != "changes" and not k.startswith("sweeps.")}
    # A setting that came with a later release had, in effect, its default.
    defaults = build_settings({}, "the defaults")
    values = defaults.general.model_dump(mode="json") | values
    for name, section in defaults.sections.items():
        values[name] = section.model_dump(mode="json") | values.get(name, {})
    release = run.manifest.get("packages", {}).get("haulplan")
    return dict(_flattened(values, "")) | {"haulplan version": release}


def _flattened(values: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, json.dumps(value) if isinstance(value, list) else value
