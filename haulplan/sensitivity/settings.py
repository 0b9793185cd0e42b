"""The `[sensitivity]` and `[sweeps.<name>]` settings, and the preset sweeps."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from haulplan.scenarios.cells import as_list
from haulplan.scenarios.change import WHERE_DESCRIPTION, Factor
from haulplan.sensitivity.measures import MEASURES
from haulplan.settings import Section
from haulplan.text import suggestion


def _known_measure(name: str) -> str:
    if name not in MEASURES:
        raise ValueError(f"one of {', '.join(MEASURES)}{suggestion(name, MEASURES)}")
    return name


_ONE_OR_MORE = BeforeValidator(as_list)
_Factors = Annotated[list[Factor], _ONE_OR_MORE]
_Measures = Annotated[list[Annotated[str, AfterValidator(_known_measure)]], _ONE_OR_MORE]


class SensitivitySettings(Section):
    factors: _Factors = Field(
        [0.9, 1.1], min_length=1, description="The steps of a sweep that states none."
    )
    measures: _Measures = Field([], description="Watch these, in place of each sweep's own.")
    repeats: int = Field(
        3,
        ge=1,
        le=100,
        description="Other seeds that deliveries and siting are solved with, to gauge their noise.",
    )


class Sweep(Section):
    vary: Annotated[list[str], _ONE_OR_MORE] = Field(
        min_length=1,
        description="A `table.column` or a setting, or a list of them to vary together.",
    )
    where: dict[str, Any] = Field({}, description=WHERE_DESCRIPTION)
    factors: _Factors = Field(
        [], description="Multiply by each of these in turn. Default: `sensitivity.factors`."
    )
    values: Annotated[list[Any], _ONE_OR_MORE] = Field(
        [], description="Set to each of these in turn, in place of `factors`."
    )
    measures: _Measures = Field(
        [], description="The figures to watch. Default: all that the change can reach."
    )

    @model_validator(mode="after")
    def _one_kind_of_step(self) -> Self:
        if self.factors and self.values:
            raise ValueError("only one of factors and values")
        return self


@cache
def presets_by_stage() -> dict[str, dict[str, dict[str, Any]]]:
    return tomllib.loads(Path(__file__).with_name("presets.toml").read_text(encoding="utf-8"))


def presets() -> dict[str, dict[str, Any]]:
    return {name: sweep for group in presets_by_stage().values() for name, sweep in group.items()}


def over_preset(name: str, content: Any) -> Any:
    """A sweep with a preset's name and no `vary` of its own adjusts that preset."""
    if not isinstance(content, dict) or "vary" in content:
        return content
    return presets().get(name, {}) | ({"factors": []} if "values" in content else {}) | content
