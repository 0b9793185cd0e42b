"""What a run and a stage's process say to each other, as pickles over the process's pipes."""

import pickle
import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from haulplan.settings import Settings
from haulplan.stage import Frames


@dataclass(frozen=True)
class Job:
    """Answered by a `StageReport` or an exception, after any messages about its parts."""

    stage: str
    folder: Path
    settings: Settings
    previous: Frames


class WarmUp:
    """Has no answer."""


@dataclass(frozen=True)
class PartWaits:
    number: int
    name: str


@dataclass(frozen=True)
class PartMayStart:
    number: int


@dataclass(frozen=True)
class PartEnded:
    number: int
    error: str | None


class Channel:
    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self._incoming, self._outgoing = incoming, outgoing
        self._sending = threading.Lock()

    def send(self, message: object) -> None:
        """If the other end is gone, `receive` ends, which is where that is noticed."""
        content = pickle.dumps(message)
        with self._sending, suppress(OSError, ValueError):
            self._outgoing.write(content)
            self._outgoing.flush()

    def receive(self) -> Iterator[object]:
        with self._incoming, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                yield pickle.load(self._incoming)

    def close(self) -> None:
        with self._sending, suppress(OSError):
            self._outgoing.close()
