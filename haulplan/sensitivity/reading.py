"""Taking one measure from a folder of results, with how far it can be trusted."""

from collections.abc import Mapping
from fnmatch import fnmatchcase
from pathlib import Path

from haulplan.database import connect
from haulplan.execution import StageReport, read_table
from haulplan.sensitivity.measures import MEASURES
from haulplan.sensitivity.points import SEEDED_STAGES, Reading, Status
from haulplan.stage import Solve
from haulplan.text import listed

_NO_PLAN: dict[str, Status] = {"infeasible": "infeasible", "unknown": "failed"}


def take_reading(name: str, folder: Path, reports: Mapping[str, StageReport]) -> Reading:
    measure = MEASURES[name]
    stage, parts = measure.solves or ("", "")
    solves = reports[stage].solves if stage in reports else []
    solves = [solve for solve in solves if fnmatchcase(solve.part, parts)]
    # A sum over only the parts that have a plan would pass for a saving.
    for solve in solves:
        if solve.status in _NO_PLAN:
            return Reading(
                _NO_PLAN[solve.status], note=listed(reports[stage].failures or [solve.part], 2)
            )
    with connect(tables={measure.table: read_table(folder, measure.table)}) as connection:
        connection.execute("SET threads = 1")  # Sums then add in one order.
        ((value,),) = connection.sql(f"SELECT {measure.sql} FROM {measure.table}").fetchall()
    is_cut_short = any("cut short" in solve.part for solve in solves)
    return Reading("solved", value, None, _gap(stage, solves, value or 0.0), is_cut_short)


def _gap(stage: str, solves: list[Solve], value: float) -> float | None:
    gaps = [(s.gap, abs(s.objective or 0.0)) for s in solves if s.status != "optimal"]
    known = [(share, objective) for share, objective in gaps if share is not None]
    if len(known) < len(gaps):
        return None
    if stage in SEEDED_STAGES:
        # Their objectives are weighted scores, so only the share carries over.
        return abs(value) * max((share for share, _ in known), default=0.0)
    return sum(share * objective for share, objective in known)
