"""The failures a user can act on, each with its exit status."""

import errno
import os
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

from haulplan.text import counted

RETRY_DELAYS_S = (1.0, 3.0, 6.0)

_LONGEST_VALUE_SHOWN = 80
_MOST_SHOWN = 20
_DISK_FULL_CODES = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_PASSING_CODES = (
    *(errno.EIO, errno.EAGAIN, errno.EBUSY, errno.ESTALE, errno.EMFILE, errno.ENFILE),
    *(errno.ETIMEDOUT, errno.ECONNRESET, errno.EHOSTDOWN, errno.EHOSTUNREACH, errno.ENETUNREACH),
)


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input: where it is, what is there, and what should be."""

    file: str
    expected: str
    line: int | None = None
    column: str | None = None
    value: str | None = None

    def __str__(self) -> str:
        place = self.file
        if self.line is not None:
            place += f", line {self.line}"
        if self.column is not None:
            place += f", {self.column}"
        if self.value is None:
            return f"{place}: expected {self.expected}"
        found = repr(self.value[:_LONGEST_VALUE_SHOWN]) if self.value else "nothing"
        if len(self.value) > _LONGEST_VALUE_SHOWN:
            found += "…"
        return f"{place}: found {found}, expected {self.expected}"


class HaulplanError(Exception):
    """A failure whose message is the whole story, so it is shown without a traceback."""

    exit_status = 1


class InputError(HaulplanError):
    """Bad tables, settings or arguments. `faults` lists all that were found."""

    exit_status = 2

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return self.report(most_per_column=_MOST_SHOWN)

    def report(self, most_per_column: int | None = None) -> str:
        """List the faults; the cap keeps one bad column from burying the others."""
        seen: Counter[tuple[str, str | None]] = Counter()
        lines = [f"{counted(len(self.faults), 'fault')} in the input:"]
        for fault in self.faults:
            seen[fault.file, fault.column] += 1
            if most_per_column is None or seen[fault.file, fault.column] <= most_per_column:
                lines.append(f"  {fault}")
        if hidden := len(self.faults) - len(lines) + 1:
            lines.append(f"  and {hidden:,} more in the same columns; `haulplan check` lists all")
        return "\n".join(lines)


class InfeasibleError(HaulplanError):
    """No plan keeps all the rules. The message names what is short, where and by how much."""

    exit_status = 3


class PartialResultError(InfeasibleError):
    """Some parts have no feasible plan. The results of the others are in `folder`."""

    def __init__(self, folder: Path, failures: list[str]) -> None:
        self.folder = folder
        self.failures = failures
        super().__init__(folder, failures)

    def __str__(self) -> str:
        lines = [f"No feasible plan for {counted(len(self.failures), 'part')}; the rest stands:"]
        lines += self.failures[:_MOST_SHOWN]
        if len(self.failures) > _MOST_SHOWN:
            lines.append("and more, listed in the solves table")
        return "\n  ".join(lines)


class CrashError(HaulplanError):
    """A process that was computing died, as on a segmentation fault or for lack of memory."""


class OverrunError(HaulplanError):
    """A stage ran far past its time limit, and was stopped."""


class AuditError(HaulplanError):
    """A result failed its independent audit: a defect in haulplan, not in the input."""


class StoppedError(HaulplanError):
    """The run was cancelled or has ended, so work for it stopped."""


class Terminated(KeyboardInterrupt):
    """SIGTERM, which ends a run as Ctrl-C does."""


class PassingError(HaulplanError):
    """A fault that may well be gone in a moment, such as a lost connection."""


def is_passing(error: BaseException) -> bool:
    """Whether trying again is worthwhile."""
    return isinstance(error, PassingError) or _is_os_error(error, _PASSING_CODES)


def is_disk_full(error: BaseException) -> bool:
    return _is_os_error(error, _DISK_FULL_CODES)


def _is_os_error(error: BaseException, codes: Collection[int]) -> bool:
    if isinstance(error, HaulplanError):
        return False
    if isinstance(error, OSError) and error.errno:
        return error.errno in codes
    # DuckDB and Polars pass on only the system's words.
    return any(os.strerror(code) in str(error) for code in codes)
