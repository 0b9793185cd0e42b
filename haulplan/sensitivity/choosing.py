"""Which sweeps a command means."""

from collections.abc import Sequence
from dataclasses import dataclass

from haulplan.catalog import STAGES
from haulplan.errors import Fault, InputError
from haulplan.selection import Goal
from haulplan.sensitivity.measures import MEASURES
from haulplan.sensitivity.settings import SensitivitySettings, Sweep, presets, presets_by_stage
from haulplan.sensitivity.targets import COLUMNS, setting_values, sweep_faults
from haulplan.settings import Settings
from haulplan.text import listed, suggestion


@dataclass(frozen=True)
class Request:
    name: str
    sweep: Sweep
    measures: tuple[str, ...]
    is_named: bool
    """The command named this very sweep, so it may not be passed over."""
    is_preset: bool

    @property
    def place(self) -> str:
        return f"sweep {self.name}"


def choose_sweeps(settings: Settings, names: Sequence[str]) -> list[Request]:
    """A name is a sweep, a stage for its presets, or a column or setting. None means all sweeps."""
    own = {
        n.removeprefix("sweeps."): s for n, s in settings.sections.items() if isinstance(s, Sweep)
    }
    sweeps = {name: Sweep.model_validate(content) for name, content in presets().items()} | own
    chosen = [] if names else list(sweeps)
    for name in names:
        if name not in sweeps and name in presets_by_stage():
            chosen += presets_by_stage()[name]
            continue
        sweeps[name] = sweeps.get(name) or _single_sweep(name, settings, list(sweeps))
        chosen.append(name)
    watched = settings.of(SensitivitySettings).measures
    return [
        Request(
            name,
            sweeps[name],
            tuple(dict.fromkeys(watched or sweeps[name].measures or MEASURES)),
            is_named=name in names,
            is_preset=name in presets() and name not in own,
        )
        for name in dict.fromkeys(chosen)
    ]


def _single_sweep(name: str, settings: Settings, sweeps: list[str]) -> Sweep:
    targets = [*sorted(COLUMNS), *setting_values(settings)]
    if name not in targets:
        near = suggestion(name, [*sweeps, *presets_by_stage(), *targets])
        expected = f"a table.column, a stage's setting, or a sweep{near}: {listed(sweeps, 40)}"
        raise InputError([Fault("sensitivity", expected, value=name)])
    sweep = Sweep.model_validate({"vary": name})
    if faults := sweep_faults(sweep, settings, "sensitivity"):
        raise InputError(faults)
    return sweep


def goal_of(requests: Sequence[Request]) -> Goal:
    """Only the tables behind the watched figures need to be read, and to be free of faults."""
    stages = {MEASURES[name].stage for request in requests for name in request.measures}
    return Goal(tuple(name for name in STAGES if name in stages))
