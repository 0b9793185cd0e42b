"""Running the independent parts of a stage side by side."""

import os
import signal
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from typing import Any, TypeVar

from haulplan.errors import CrashError

Part = TypeVar("Part")
Outcome = TypeVar("Outcome")

_IDLE_WORKER_S = 120


class Workers:
    """Runs up to `count` parts at once."""

    def __init__(self, count: int) -> None:
        self.count = count

    def map(
        self,
        function: Callable[[Part], Outcome],
        parts: Mapping[str, Part],
        *,
        holds_gil: bool = False,
    ) -> list[Outcome]:
        """Apply `function` to each named part, and return the outcomes in the parts' order.

        Set `holds_gil` for long calls that block other threads. Those run in worker processes,
        so the function must be importable, and its parts and outcomes picklable.
        """
        is_serial = self.count == 1 or len(parts) <= 1
        processes = _worker_processes(self.count) if holds_gil and not is_serial else None

        def solve(name: str) -> Outcome:
            with self.turn(name):
                if processes is None:
                    return function(parts[name])
                try:
                    outcome: Outcome = processes.submit(function, parts[name]).result()
                except BrokenExecutor as error:
                    raise CrashError(
                        f"A worker process crashed while solving {name}. "
                        "If it ran out of memory, lower `workers`."
                    ) from error
                return outcome

        if is_serial:
            return [solve(name) for name in parts]
        with ThreadPoolExecutor(self.count) as threads:
            try:
                return list(threads.map(solve, parts))
            except KeyboardInterrupt:
                if processes:
                    processes.shutdown(kill_workers=True)
                raise

    def turn(self, part: str) -> AbstractContextManager[None]:
        """Held while a part is solved. In a flow, it waits for a free core."""
        return nullcontext()


def _worker_processes(count: int) -> Any:
    import loky  # Unlike multiprocessing, it does not run the user's script again.

    return loky.get_reusable_executor(
        count, timeout=_IDLE_WORKER_S, initializer=_follow_parent, initargs=(os.getpid(),)
    )


def _follow_parent(parent_id: int) -> None:
    """Leave Ctrl-C to the parent, and end when it does."""

    def watch() -> None:
        while os.getppid() == parent_id:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
