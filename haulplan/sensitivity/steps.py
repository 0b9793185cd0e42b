"""The steps of one sweep."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import polars as pl

from haulplan.carriers.settings import CarriersSettings
from haulplan.carriers.tender import read_tender
from haulplan.catalog import STAGES
from haulplan.errors import Fault, InputError
from haulplan.scenarios.cells import as_written
from haulplan.scenarios.change import Change
from haulplan.scenarios.editing import TableEditor
from haulplan.sensitivity.choosing import Request
from haulplan.sensitivity.points import Point
from haulplan.sensitivity.settings import SensitivitySettings
from haulplan.sensitivity.targets import COLUMNS, setting_values, table_changes
from haulplan.settings import Settings

Reader = Callable[[str], pl.DataFrame]
_DELTA = "carriers.shortfall_penalty_per_t"


def sweep_points(
    request: Request, blank: Point, settings: Settings, editor: TableEditor, read: Reader
) -> Iterator[Point]:
    """`blank` with each step filled in. Raises `InputError` if the data has nothing to vary."""
    sweep = request.sweep
    keys = [name for name in sweep.vary if name not in COLUMNS]
    for step, value in {f"= {as_written(v) or 'empty'}": v for v in sweep.values}.items():
        changes = _effective(table_changes(sweep, "set", value), editor, request)
        yield replace(blank, step=step, changes=changes, settings=dict.fromkeys(keys, value))
    if sweep.values:
        return
    bases = {key: _base_value(key, settings, read, request.place) for key in keys}
    factors = sweep.factors or settings.of(SensitivitySettings).factors
    for step, factor in {f"{100 * (f - 1):+.10g}%": f for f in factors}.items():
        changes = _effective(table_changes(sweep, "scale", factor), editor, request)
        scaled = {key: _scaled(base, factor) for key, base in bases.items()}
        yield replace(blank, step=step, factor=factor, changes=changes, settings=scaled)


def _effective(changes: list[Change], editor: TableEditor, request: Request) -> tuple[Change, ...]:
    """A sweep may name alternatives, such as two tables of demand. One of them must be there."""
    faults = [editor.mismatch(change, request.place) for change in changes]
    if changes and all(faults):
        raise InputError(filter(None, faults))
    return tuple(change for change, fault in zip(changes, faults, strict=True) if not fault)


def _scaled(base: float, factor: float) -> float:
    return int(base * factor + 0.5) if isinstance(base, int) else base * factor


def _base_value(key: str, settings: Settings, read: Reader, place: str) -> float:
    value: float | None = setting_values(settings)[key]
    if value is None and key == _DELTA:
        # Left unset, δ differs from lane to lane; the sweep goes round the mean of those.
        tables = {source.table: read(source.table) for source in STAGES["carriers"].reads}
        needs = read_tender(tables, settings.of(CarriersSettings), "robust").needs
        return float(needs.select(pl.mean("penalty_per_t")).item())
    if not value:
        expected = f"a setting to scale, but it is {'unset' if value is None else 0}; give values"
        raise InputError([Fault(place, expected, value=key)])
    return value
