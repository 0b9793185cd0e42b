"""One budget of cores for all the stages that this process watches."""

import threading
from collections.abc import Callable
from functools import cache

_LOOK_EVERY_S = 0.1


class Cores:
    """A stage holds one core throughout, so its time limit never runs while it waits for one.

    For its parts it borrows more, but never ahead of a stage that has yet to start.
    """

    def __init__(self, count: int) -> None:
        self._free, self._waiting = count, 0
        self._changed = threading.Condition()

    def take(self, raise_if_stopped: Callable[[], None]) -> None:
        with self._changed:
            self._waiting += 1
            try:
                while not self._free:
                    raise_if_stopped()
                    self._changed.wait(_LOOK_EVERY_S)
            finally:
                self._waiting -= 1
            self._free -= 1

    def borrow(self) -> bool:
        with self._changed:
            if self._free <= self._waiting:
                return False
            self._free -= 1
            return True

    def give_back(self, count: int = 1) -> None:
        with self._changed:
            self._free += count
            self._changed.notify(count)


_creating = threading.Lock()
_cores = cache(Cores)


def shared_cores(count: int) -> Cores:
    with _creating:
        return _cores(count)
