"""Which two runs to compare."""

from haulplan.errors import Fault, InputError
from haulplan.store.choosing import BASE, choose_run, is_plan
from haulplan.store.runs import Run, published_runs
from haulplan.workspace import Workspace

_ARGUMENT = "diff"


def choose_pair(workspace: Workspace, first: str | None, second: str | None) -> tuple[Run, Run]:
    """Before and after. One name is the after; none is the latest run with anything to compare."""
    if first is not None and second is not None:
        return _named_pair(workspace, first, second)
    runs = published_runs(workspace)
    is_named = first is not None or not runs
    named = [choose_run(workspace, first, argument=_ARGUMENT)] if is_named else []
    for after in named or filter(is_plan, reversed(runs)):
        if before := _counterpart(after, runs):
            return before, after
    expected = (
        "a base run of the same flow to compare with. Run the flow again, with or without "
        "--scenario, or name two runs"
    )
    raise InputError([Fault(_ARGUMENT, expected, value=first)])


def _counterpart(run: Run, runs: list[Run]) -> Run | None:
    """The base run of its flow that came before it; for a scenario, failing that, the next."""
    position = runs.index(run)
    later = runs[position + 1 :] if run.manifest["scenario"] != BASE else []
    for other in (*reversed(runs[:position]), *later):
        is_base = other.manifest["scenario"] == BASE
        # A backfill plans some other day, however lately it was published.
        is_alike = is_plan(other) or not is_plan(run)
        if is_base and is_alike and other.manifest["flow"] == run.manifest["flow"]:
            return other
    return None


def _named_pair(workspace: Workspace, first: str, second: str) -> tuple[Run, Run]:
    """A scenario may have run in both flows, so the more definite name says which is meant."""
    runs = {name: choose_run(workspace, name, argument=_ARGUMENT) for name in (second, first)}
    definite = min(runs, key=lambda name: (name == BASE, name == runs[name].manifest["scenario"]))
    flow = runs[definite].manifest["flow"]
    before, after = (
        choose_run(workspace, name, flow=flow, argument=_ARGUMENT) for name in (first, second)
    )
    return before, after
