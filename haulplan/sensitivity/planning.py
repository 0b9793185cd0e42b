"""From the sweeps asked for to the points to solve."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from haulplan.catalog import STAGES
from haulplan.errors import Fault, InputError
from haulplan.execution import read_table
from haulplan.intake.pipeline import Intake
from haulplan.scenarios.editing import TableEditor
from haulplan.sensitivity.choosing import Request
from haulplan.sensitivity.measures import MEASURES
from haulplan.sensitivity.points import SEEDED_STAGES, Point, Study
from haulplan.sensitivity.reach import stages_behind, stages_reached
from haulplan.sensitivity.settings import SensitivitySettings
from haulplan.sensitivity.steps import sweep_points
from haulplan.settings import Settings
from haulplan.text import listed


def require_stages(intake: Intake) -> None:
    """The workspace may well have tables, but none for the sweeps that were named."""
    if not intake.stages:
        lacking = "; ".join(f"{stage} has {reason}" for stage, reason in intake.skipped.items())
        raise InputError([Fault("sensitivity", f"the tables behind these sweeps: {lacking}")])


def plan_study(
    requests: Sequence[Request], intake: Intake, folder: Path, settings: Settings
) -> Study:
    read = cache(partial(read_table, folder))
    editor = TableEditor(read, intake.inputs, settings.general.time_zone)
    steps, faults, passed_over = list[Point](), list[Fault](), []
    for request in requests:
        blank = _blank_point(request, intake.stages)
        try:
            if not blank.measures:
                raise InputError([_out_of_reach(request)])
            points = sweep_points(request, blank, settings, editor, read)
            steps += [replace(point, name=f"{point.sweep} {point.step}") for point in points]
        except InputError as error:
            passed_over.append(request.name)
            if request.is_named or (blank.measures and not request.is_preset):
                faults += error.faults
    if faults or not steps:
        expected = f"data for at least one of {listed(passed_over)}; or name a column or setting"
        raise InputError(faults or [Fault("sensitivity", expected)])

    shared = {
        s for p in steps for s in stages_behind(p.measures, intake.stages) if s not in p.stages
    }
    notices = [f"Passed over, with nothing here to vary or to watch: {listed(passed_over, 40)}"]
    return Study(
        [name for name in STAGES if name in shared],
        [*_base_points(steps, intake.stages, shared, settings), *steps],
        notices if passed_over else [],
    )


def _blank_point(request: Request, available: Collection[str]) -> Point:
    """What all the sweep's steps share: the measures that it can move, and the stages between."""
    reached = {
        name: stages_reached(request.sweep.vary, stages_behind([name], available))
        for name in request.measures
    }
    measures = [name for name, stages in reached.items() if MEASURES[name].stage in stages]
    stages = [s for s in STAGES if any(s in reached[name] for name in measures)]
    return Point(request.name, tuple(measures), tuple(stages), sweep=request.name)


def _out_of_reach(request: Request) -> Fault:
    expected = f"to move one of {listed(request.measures)}, with the tables that this workspace has"
    return Fault(request.place, expected)


def _base_points(
    steps: list[Point], available: Collection[str], shared: Collection[str], settings: Settings
) -> Iterator[Point]:
    """The base for each watched stage; and again with other seeds, where a step searches anew."""
    watched = [name for name in MEASURES if any(name in point.measures for point in steps)]
    searched = {s for point in steps for s in point.stages if s in SEEDED_STAGES}
    for stage in dict.fromkeys(MEASURES[name].stage for name in watched):
        measures = tuple(name for name in watched if MEASURES[name].stage == stage)
        behind = stages_behind(measures, available)
        yield Point(f"base of {stage}", measures, tuple(s for s in behind if s not in shared))
        if searched.isdisjoint(behind):
            continue
        noisy = tuple(m for m in measures if not searched.isdisjoint(stages_behind([m], available)))
        anew = tuple(s for s in stages_behind(noisy, available) if s in searched or s not in shared)
        for repeat in range(1, settings.of(SensitivitySettings).repeats + 1):
            seed = settings.general.seed + repeat
            yield Point(f"base of {stage}, seed {seed}", noisy, anew, settings={"seed": seed})
