"""From the readings to the `sensitivity` table."""

import math
import statistics
from collections import defaultdict
from collections.abc import Sequence

import polars as pl
from scipy import stats

from haulplan.sensitivity.measures import MEASURES
from haulplan.sensitivity.points import SEEDED_STAGES, Point, Reading
from haulplan.sensitivity.tables import SENSITIVITY

Solved = Sequence[tuple[Point, dict[str, Reading]]]

_CONFIDENCE = 0.95
_ROUNDING_SHARE = 1e-10


def base_readings(solved: Solved) -> dict[str, list[Reading]]:
    """By measure: the base, and then its repeats with other seeds."""
    readings = defaultdict(list)
    for point, by_measure in solved:
        if point.sweep is None:
            for name, reading in by_measure.items():
                readings[name].append(reading)
    return readings


def sensitivity_table(solved: Solved, currency: str) -> pl.DataFrame:
    rows = [
        _row(point, name, readings[name], bases, currency)
        for name, bases in base_readings(solved).items()
        # Some figures need optional data, as risk does.
        if bases[0].status != "solved" or bases[0].value is not None
        for point, readings in solved
        if point.sweep is not None and name in readings
    ]
    return pl.DataFrame(rows, SENSITIVITY.polars_schema)


def _row(
    point: Point, name: str, reading: Reading, bases: list[Reading], currency: str
) -> dict[str, object]:
    unit, base_value = MEASURES[name].unit, bases[0].value
    row: dict[str, object] = {
        "sweep": point.sweep,
        "step": point.step,
        "factor": point.factor,
        "measure": name,
        "unit": currency if unit == "money" and currency else unit,
        "status": reading.status,
        "base_value": base_value,
        "value": reading.value,
        "note": reading.note,
    }
    if reading.value is None or base_value is None:
        return row | {"note": reading.note or "there is nothing to compare it with"}
    is_same = math.isclose(reading.value, base_value, rel_tol=_ROUNDING_SHARE)
    change = 0.0 if is_same else reading.value - base_value
    margin = _margin(point, name, reading, bases)
    is_cut_short = reading.is_cut_short or bases[0].is_cut_short
    return row | {
        "change": change,
        "change_share": change / abs(base_value) if base_value else None,
        "margin": margin,
        "is_effect": margin is not None and abs(change) > margin,
        "note": "time_limit_s cut a search short; raise it" if is_cut_short else None,
    }


def _margin(point: Point, name: str, reading: Reading, bases: list[Reading]) -> float | None:
    """The proved gaps where they are tight, and else what other seeds do to the base."""
    stage, _ = MEASURES[name].solves or ("", "")
    if stage not in point.stages:
        return 0.0
    gaps = (reading.gap, bases[0].gap)
    proved = None if None in gaps else sum(gap or 0.0 for gap in gaps)
    values = [base.value for base in bases if base.value is not None]
    if stage not in SEEDED_STAGES or proved == 0 or len(values) < 2:
        return proved
    # Student's interval for the difference between two searches of the same problem.
    quantile = float(stats.t.ppf((1 + _CONFIDENCE) / 2, len(values) - 1))
    noise = quantile * statistics.stdev(values) * math.sqrt(2)
    if reading.is_cut_short or bases[0].is_cut_short:
        return None if proved is None else max(noise, proved)
    return noise
