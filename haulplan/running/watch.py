"""Watching one stage in its process: the clock, the memory and the cores for its parts."""

import queue
import threading
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace

from haulplan.errors import CrashError, HaulplanError, OverrunError, StoppedError
from haulplan.execution import StageReport
from haulplan.running.cores import Cores
from haulplan.running.messages import Job, PartEnded, PartMayStart, PartWaits
from haulplan.running.process import StageProcess
from haulplan.running.settings import ExecutionSettings
from haulplan.settings import Settings
from haulplan.text import listed

PartObserver = Callable[[str, Future[None]], None]
"""Called as a part starts, with its name and a future for its end."""

_LOOK_EVERY_S = 0.05
_INSPECT_EVERY_S = 0.25
_WITHOUT_A_LIMIT_S = 3600.0


def time_limit_s(stage: str, settings: Settings) -> float | None:
    return getattr(settings.sections[stage], "time_limit_s", None)


def allowed_seconds(stage: str, settings: Settings) -> float:
    """Well past the stage's own limit, which covers neither compiling nor a slow audit."""
    limit_s = time_limit_s(stage, settings)
    return (2 * limit_s if limit_s else _WITHOUT_A_LIMIT_S) + settings.of(ExecutionSettings).grace_s


class Watch:
    """The caller holds one of `cores` for the stage."""

    def __init__(self, process: StageProcess, job: Job, cores: Cores, on_part: PartObserver):
        self._process, self._job, self._cores, self._on_part = process, job, cores, on_part
        self._waiting: deque[PartWaits] = deque()
        self._solving: dict[int, tuple[str, Future[None]]] = {}
        self._started, self._peak_mb = time.monotonic(), 0.0

    def until_done(self, raise_if_stopped: Callable[[], None]) -> StageReport:
        # From a thread, as a large job would block on a process that has stopped reading.
        threading.Thread(target=self._process.channel.send, args=(self._job,), daemon=True).start()
        inspected = 0.0
        try:
            while True:
                with suppress(queue.Empty):
                    if report := self._hear(self._process.inbox.get(timeout=_LOOK_EVERY_S)):
                        return report
                self._start_parts()
                if time.monotonic() - inspected > _INSPECT_EVERY_S:
                    raise_if_stopped()
                    self._measure_memory()
                    self._raise_if_overrun()
                    inspected = time.monotonic()
        finally:
            for number in list(self._solving):
                self._end_part(number, StoppedError(f"The {self._job.stage} stage has ended."))

    def _hear(self, message: object) -> StageReport | None:
        match message:
            case PartWaits():
                self._waiting.append(message)
            case PartEnded(number, error):
                self._end_part(number, None if error is None else HaulplanError(error))
            case StageReport():
                self._measure_memory()
                return replace(message, peak_memory_mb=round(self._peak_mb))
            case Exception():
                raise message
            case _:
                raise CrashError(
                    f"The {self._job.stage} stage crashed{self._during()}: its process "
                    f"{self._process.how_it_ended()}. It had reached {self._peak_mb:,.0f} MB."
                )
        return None

    def _start_parts(self) -> None:
        while self._waiting and (not self._solving or self._cores.borrow()):
            part, ended = self._waiting.popleft(), Future[None]()
            self._solving[part.number] = part.name, ended
            self._process.channel.send(PartMayStart(part.number))
            self._on_part(part.name, ended)

    def _end_part(self, number: int, error: Exception | None) -> None:
        _, ended = self._solving.pop(number)
        if self._solving:
            self._cores.give_back()
        if error:
            ended.set_exception(error)
        else:
            ended.set_result(None)

    def _measure_memory(self) -> None:
        self._peak_mb = max(self._peak_mb, self._process.memory_mb())

    def _raise_if_overrun(self) -> None:
        stage, seconds = self._job.stage, time.monotonic() - self._started
        if seconds > allowed_seconds(stage, self._job.settings):
            raise OverrunError(
                f"The {stage} stage overran its time limit{self._during()}, and was stopped after "
                f"{seconds:,.0f} s. If it only needs longer, raise execution.grace_s."
            )

    def _during(self) -> str:
        names = [name for name, _ in self._solving.values()]
        return f" while solving {listed(names)}" if names else ""
