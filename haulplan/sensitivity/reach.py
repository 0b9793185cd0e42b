"""Which stages a figure rests on, and which of them a change reaches."""

from collections.abc import Collection, Iterable

from haulplan.catalog import STAGES, upstream
from haulplan.sensitivity.measures import MEASURES
from haulplan.sensitivity.targets import COLUMNS


def stages_behind(measures: Iterable[str], available: Collection[str]) -> list[str]:
    """Those that must run to give the measures, in their order."""
    needed: set[str] = set()
    for measure in (MEASURES[name] for name in measures):
        pending = [measure.stage]
        while pending:
            if (stage := pending.pop()) in available and stage not in measure.ignores:
                needed.add(stage)
                pending += upstream(STAGES[stage])
    return [name for name in STAGES if name in needed]


def stages_reached(varied: Collection[str], stages: Iterable[str]) -> list[str]:
    """Those of `stages` that read a varied column or setting, or the results of one that does."""
    tables = {name.partition(".")[0] for name in varied if name in COLUMNS}
    sections = {name.partition(".")[0] for name in varied if name not in COLUMNS}
    is_general = not sections <= set(STAGES)
    reached: list[str] = []
    for stage in (STAGES[name] for name in stages):
        if (
            is_general
            or not sections.isdisjoint((stage.name, *stage.reads_settings))
            or not tables.isdisjoint(read.table for read in stage.reads)
            or not set(reached).isdisjoint(upstream(stage))
        ):
            reached.append(stage.name)
    return reached
