"""The program in which a flow's stages compute, one job after another."""

import gc
import importlib
import itertools
import os
import pickle
import queue
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from haulplan.catalog import STAGES
from haulplan.errors import CrashError, HaulplanError
from haulplan.execution import StageReport, run_stage, worker_count
from haulplan.parallel import Workers
from haulplan.running.messages import Channel, Job, PartEnded, PartMayStart, PartWaits, WarmUp


class _BudgetedWorkers(Workers):
    """Each part waits until the run gives it a core."""

    def __init__(self, count: int, channel: Channel) -> None:
        super().__init__(count)
        self._channel, self._numbers = channel, itertools.count()
        self.may_start: dict[int, threading.Event] = {}

    @contextmanager
    def turn(self, part: str) -> Iterator[None]:
        number = next(self._numbers)
        self.may_start[number] = may_start = threading.Event()
        self._channel.send(PartWaits(number, part))
        may_start.wait()
        try:
            yield
        except BaseException as error:
            self._channel.send(PartEnded(number, str(error) or repr(error)))
            raise
        self._channel.send(PartEnded(number, None))


def main() -> None:
    channel = Channel(os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"))
    os.dup2(2, 1)  # Whatever a solver prints must not be taken for a message.
    jobs: queue.SimpleQueue[tuple[Job, Workers]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(channel, jobs), daemon=True).start()
    while True:
        channel.send(_answer(*jobs.get()))


def _listen(channel: Channel, jobs: queue.SimpleQueue[tuple[Job, Workers]]) -> None:
    try:
        for message in channel.receive():
            if isinstance(message, Job):
                workers = _BudgetedWorkers(worker_count(message.settings), channel)
                jobs.put((message, workers))
            elif isinstance(message, WarmUp):
                _warm_up()
            elif isinstance(message, PartMayStart):
                workers.may_start.pop(message.number).set()
    except Exception:
        traceback.print_exc()
    os._exit(1)


def _warm_up() -> None:
    import numba

    importlib.import_module("haulplan.solver")
    importlib.import_module("pandas")
    numba.njit(lambda number: number)(0)  # Its first call loads as much again as its import.
    gc.freeze()


def _answer(job: Job, workers: Workers) -> StageReport | Exception:
    try:
        return run_stage(STAGES[job.stage], job.folder, job.settings, workers, job.previous)
    except MemoryError:
        return CrashError(f"The {job.stage} stage ran out of memory. A lower `workers` needs less.")
    except CrashError as error:
        return CrashError(f"The {job.stage} stage failed. {error}")
    except HaulplanError as error:
        return error
    except BaseException as error:  # A panic in Polars is no Exception.
        portable = _portable(error)
        portable.add_note(f"In the {job.stage} stage:\n{traceback.format_exc()}")
        return portable


def _portable(error: BaseException) -> Exception:
    try:
        copy = pickle.loads(pickle.dumps(error))
    except Exception:
        copy = None
    return copy if isinstance(copy, Exception) else RuntimeError(repr(error))


if __name__ == "__main__":
    main()
