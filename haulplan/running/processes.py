"""Running stages in processes of their own, so that one can crash or be stopped alone."""

import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Self

from haulplan.errors import StoppedError
from haulplan.execution import StageReport, worker_count
from haulplan.running.cores import shared_cores
from haulplan.running.messages import Job, WarmUp
from haulplan.running.process import StageProcess
from haulplan.running.watch import PartObserver, Watch, time_limit_s
from haulplan.settings import Settings
from haulplan.stage import Frames

_MOST_IDLE_MB = 600
"""A larger process is not kept for the next stage, whose memory it would add to."""


class StageProcesses:
    """Safe to share between threads. A process serves several stages, to save their imports."""

    def __init__(self, is_wanted: Callable[[], bool] = lambda: True) -> None:
        self._is_wanted, self._is_closed = is_wanted, False
        self._idle: list[StageProcess] = []
        self._changing = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Stages still under way stop within moments, and raise `StoppedError`."""
        with self._changing:
            self._is_closed = True
            while self._idle:
                self._idle.pop().stop()

    def warm_up(self, stages: Sequence[str], settings: Settings) -> None:
        """Have the solvers' slow imports done on a spare core, before their stages start."""
        solving = [name for name in stages if time_limit_s(name, settings)]
        if (cores := worker_count(settings)) > 1:
            for _ in range(min(cores, len(solving))):
                process = StageProcess(cores)
                process.channel.send(WarmUp())
                self._keep_or_stop(process)

    def run(
        self,
        stage: str,
        folder: Path,
        settings: Settings,
        previous: Frames | None = None,
        on_start: Callable[[], None] = lambda: None,
        on_part: PartObserver = lambda name, ended: None,
    ) -> StageReport:
        """Wait for a core, and run the stage on the tables in `folder`."""
        cores = shared_cores(worker_count(settings))
        cores.take(self._raise_if_stopped)
        try:
            self._raise_if_stopped()
            on_start()
            process = self._idle_process() or StageProcess(worker_count(settings))
            job = Job(stage, folder, settings, previous or {})
            try:
                report = Watch(process, job, cores, on_part).until_done(self._raise_if_stopped)
            except BaseException:
                process.stop()
                raise
            self._keep_or_stop(process)
            return report
        finally:
            cores.give_back()

    def _raise_if_stopped(self) -> None:
        if self._is_closed or not self._is_wanted():
            raise StoppedError("The run has ended, so its stages were stopped.")

    def _idle_process(self) -> StageProcess | None:
        with self._changing:
            while self._idle:
                if (process := self._idle.pop()).memory_mb():
                    return process
                process.stop()
        return None

    def _keep_or_stop(self, process: StageProcess) -> None:
        with self._changing:
            if self._is_closed or process.memory_mb() > _MOST_IDLE_MB:
                process.stop()
            else:
                self._idle.append(process)
