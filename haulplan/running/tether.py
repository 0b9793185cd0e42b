"""Child processes that cannot outlive this one, even if it is killed outright."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

# The guard leads the child's process group. Its input ends when this process does, for any reason.
# A thread in the child would not do: a solver that holds the GIL never lets it run.
_GUARD = "trap '' TERM; read _; kill -s TERM 0; sleep 1; kill -s KILL 0"


class Tethered:
    """A child process, with all that it starts. Ctrl-C reaches only the parent."""

    def __init__(self, command: Sequence[str], **options: Any) -> None:
        self._guard: subprocess.Popen[bytes] | None = None
        self._stopping = threading.Lock()
        if os.name == "posix":
            self._guard = subprocess.Popen(
                ["/bin/sh", "-c", _GUARD],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                process_group=0,
            )
            options["process_group"] = self._guard.pid
        try:
            self.process = subprocess.Popen(command, **options)
        except BaseException:
            self._end_group()
            raise

    def family(self) -> list[psutil.Process]:
        """The child and its descendants, while it lives."""
        with suppress(psutil.Error):
            if self.process.poll() is None:
                child = psutil.Process(self.process.pid)
                return [child, *child.children(recursive=True)]
        return []

    def stop(self, patience_s: float = 1.0) -> None:
        """Ask them all to end, and kill whatever is left after `patience_s`."""
        with self._stopping:
            family, deadline = self.family(), time.monotonic() + patience_s
            for member in family:
                with suppress(psutil.Error):
                    member.terminate()
            while any(map(is_alive, family)) and time.monotonic() < deadline:
                time.sleep(0.02)
            self._end_group()
            self.process.kill()
            self.process.wait()

    def _end_group(self) -> None:
        # Until the guard is waited for, no other group can have its id.
        if self._guard and self._guard.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._guard.pid, signal.SIGKILL)
            self._guard.communicate()


def is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def tethered_module(module: str, defaults: Mapping[str, str], **options: Any) -> Tethered:
    """Run a module with this process's imports, and `defaults` for unset environment variables."""
    paths = os.pathsep.join(str(Path(path).absolute()) for path in sys.path)
    environment = {**defaults, **os.environ, "PYTHONPATH": paths}
    return Tethered([sys.executable, "-P", "-m", module], env=environment, **options)
