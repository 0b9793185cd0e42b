"""The settings reference, and the commented settings file of a blank workspace."""

import json
from collections.abc import Iterator

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from haulplan.intake.settings import SourceSettings
from haulplan.reference.markdown import GENERATED, markdown_table
from haulplan.scenarios.change import Change
from haulplan.sensitivity.settings import Sweep
from haulplan.settings_file import SECTION_TYPES

_INTRODUCTION = """\
# Settings

Settings live in the workspace's `haulplan.toml`, which is optional. An unknown key is refused.
A scenario is a named set of differences from the rest of the file:

```toml
currency = "EUR"

[rates]
interest_rate = 0.07

[scenarios.dear-money]
rates.interest_rate = 0.11

[[scenarios.dear-diesel.changes]]
table = "truck_costs"
where = { item = "diesel" }
scale = { amount = 1.15 }
```

`--scenario dear-money` applies it. Such a run is kept under `history`, and never replaces the
base results. `--set rates.interest_rate=0.09` overrides one key for one command, on top of any
scenario; without `--scenario`, that run is the new base run.
[Scenarios and sensitivity](scenarios.md) has more."""

_CHANGES = """\
## `[[scenarios.<name>.changes]]`

One change to an input table; see [Scenarios](scenarios.md#scenarios)."""

_SWEEPS = """\
## `[sweeps.<name>]`

What `haulplan sensitivity` varies; see [Sensitivity](scenarios.md#sensitivity)."""

_SOURCES = """\
## `[sources.<table>]`

Where a table comes from and how to read it; see [Your own data](own-data.md). The first four keys
may also stand under `[sources.all]`. Without them, haulplan decides from the file."""


def settings_page() -> str:
    parts = [GENERATED, _INTRODUCTION]
    for name, section in SECTION_TYPES.items():
        rows = [(f"`{k}`", f"`{v}`" if v else "", meaning) for k, v, meaning in _entries(section)]
        if rows:
            parts.append(f"## `[{name}]`" if name else "## General")
            parts.append(markdown_table(("key", "default", "meaning"), rows))
    for heading, section in ((_SOURCES, SourceSettings), (_CHANGES, Change), (_SWEEPS, Sweep)):
        meanings = (
            (f"`{key}`", field.description or "") for key, field in section.model_fields.items()
        )
        parts += [heading, markdown_table(("key", "meaning"), meanings)]
    return "\n\n".join(parts) + "\n"


def settings_template() -> str:
    lines = ["# Every setting with its default. Remove the # before one to change it."]
    for name, section in SECTION_TYPES.items():
        lines += ["", f"[{name}]"] if name else []
        for key, value, meaning in _entries(section):
            lines += ["", f"# {meaning}", f"# {key} = {value}".rstrip()]
    return "\n".join(lines) + "\n"


def _entries(section: type[BaseModel]) -> Iterator[tuple[str, str, str]]:
    for key, field in section.model_fields.items():
        default = to_jsonable_python(field.get_default(call_default_factory=True))
        yield key, "" if default is None else _as_toml(default), field.description or ""


def _as_toml(value: object) -> str:
    if isinstance(value, dict):
        pairs = ", ".join(f"{k} = {_as_toml(v)}" for k, v in value.items() if v is not None)
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(_as_toml, value))}]"
    return json.dumps(value)
