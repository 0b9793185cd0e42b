"""From what the user typed to one of the run's own names."""

from collections.abc import Iterable

from haulplan.errors import Fault, InputError
from haulplan.text import listed, suggestion

_MOST_LISTED = 20


def choose_name(typed: str | None, known: Iterable[str | None], place: str, kind: str) -> str:
    """The exact name, or the only one that contains it in any case. None fits a sole name."""
    names = sorted({name for name in known if name is not None})
    if typed in names:
        return typed
    folded = (typed or "").casefold()
    matches = [name for name in names if name.casefold() == folded]
    matches = matches or [name for name in names if folded in name.casefold()]
    if len(matches) == 1:
        return matches[0]
    if typed and matches:
        expected = f"a name that fits only one; it fits {listed(matches, _MOST_LISTED)}"
    elif names:
        expected = f"{kind}{suggestion(typed or '', names)}: {listed(names, _MOST_LISTED)}"
    else:
        expected = f"{kind}, but there is none"
    raise InputError([Fault(place, expected, value=typed or "")])
