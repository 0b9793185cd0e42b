"""Where a flow's stages run: on this machine, or on a Dask cluster."""

import logging
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Protocol

from haulplan.tasks.stages import solve_stage
from prefect.futures import PrefectWrappedFuture, wait

from haulplan.errors import CrashError, Fault, HaulplanError, InputError
from haulplan.running.processes import StageProcesses
from haulplan.running.settings import ExecutionSettings
from haulplan.settings import Settings
from haulplan.store.drafts import Draft
from haulplan.text import counted

StageFuture = PrefectWrappedFuture[Any, Any]

_TO_CONNECT_S = 15
_WITHOUT_WORKERS_S = 120

_terminal = logging.getLogger("haulplan")


class Placement(Protocol):
    def prepare(self, names: Sequence[str]) -> None:
        """Get ready for these stages, in the background."""

    def submit(
        self, name: str, after: Sequence[StageFuture], task: Any = solve_stage, **more: Any
    ) -> StageFuture:
        """Those in `after` have finished. `task` takes what `solve_stage` does, and `more`."""

    def collect(self, name: str, future: StageFuture) -> Any:
        """The report of a stage that has ended, or its error."""

    def raise_if_lost(self) -> None: ...


@contextmanager
def placement(draft: Draft, settings: Settings) -> Iterator[Placement]:
    """When the block ends, so does any stage that is still running."""
    if address := settings.of(ExecutionSettings).dask_scheduler:
        with _dask_runner(address) as runner:
            yield _OnDask(draft, settings, runner)
        return
    here = _Here(draft, settings)
    try:
        with here.processes:
            yield here
    finally:
        # No stage may still be writing when a failure removes the draft.
        wait(list(here.futures))


class _Here:
    def __init__(self, draft: Draft, settings: Settings) -> None:
        self._draft, self._settings = draft, settings
        self.processes = StageProcesses()
        self.futures: list[Any] = []

    def prepare(self, names: Sequence[str]) -> None:
        self.processes.warm_up(names, self._settings)

    def submit(
        self, name: str, after: Sequence[StageFuture], task: Any = solve_stage, **more: Any
    ) -> StageFuture:
        future: Any = task.with_options(name=name).submit(
            name, self._draft, self._settings, processes=self.processes, wait_for=after, **more
        )
        self.futures.append(future)
        return future  # type: ignore[no-any-return]

    def collect(self, name: str, future: StageFuture) -> Any:
        return future.result()

    def raise_if_lost(self) -> None:
        """This machine cannot be."""


class _OnDask:
    """Results are files, so Dask is told of no dependencies and keeps nothing.

    Otherwise a lost worker would have it repeat finished stages while later ones read their tables.
    """

    def __init__(self, draft: Draft, settings: Settings, runner: Any) -> None:
        self._draft, self._settings, self._runner = draft, settings, runner
        self._had_workers_at = time.monotonic()

    def prepare(self, names: Sequence[str]) -> None:
        """It is not yet known which worker gets which."""

    def submit(
        self, name: str, after: Sequence[StageFuture], task: Any = solve_stage, **more: Any
    ) -> StageFuture:
        _terminal.info("%s: sent to Dask", name)
        parameters = {"name": name, "draft": self._draft, "settings": self._settings, **more}
        future: StageFuture = self._runner.submit(task.with_options(name=name), parameters)
        return future

    def collect(self, name: str, future: StageFuture) -> Any:
        from distributed import CancelledError, KilledWorker

        try:
            report = future.result()
        except KilledWorker:
            raise CrashError(f"Every Dask worker that took the {name} stage died.") from None
        except CancelledError:
            raise HaulplanError(f"The Dask scheduler was lost during the {name} stage.") from None
        finally:
            future.wrapped_future.release()
        _terminal.info("%s", report.progress_line)
        return report

    def raise_if_lost(self) -> None:
        try:
            has_workers = bool(self._runner.client.nthreads())
        except (OSError, RuntimeError):
            raise HaulplanError("The Dask scheduler was lost. Start it, and run again.") from None
        if has_workers:
            self._had_workers_at = time.monotonic()
        elif time.monotonic() - self._had_workers_at > _WITHOUT_WORKERS_S:
            raise HaulplanError(f"The Dask scheduler has had no worker for {_WITHOUT_WORKERS_S} s.")


@contextmanager
def _dask_runner(address: str) -> Iterator[Any]:
    try:
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        expected = "the extra haulplan[dask]; in a clone: pip install '.[dask]'"
        raise InputError([Fault("execution.dask_scheduler", expected)]) from None
    with DaskTaskRunner(address=address, client_kwargs={"timeout": _TO_CONNECT_S}) as runner:
        try:
            workers = runner.client.nthreads()
        except OSError:
            raise HaulplanError(
                f"No Dask scheduler answers at {address}. Start one with `dask scheduler`, "
                "or leave out execution.dask_scheduler to run on this machine."
            ) from None
        _terminal.info("Dask at %s: %s", address, counted(len(workers), "worker"))
        yield runner
