"""The run's handle on one `stage_process`."""

import queue
import signal
import subprocess
import tempfile
import threading
from contextlib import suppress

import psutil

from haulplan.running.messages import Channel
from haulplan.running.tether import tethered_module

_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")
_SIGNAL_NAMES = {number.value: number.name for number in signal.Signals}


class StageProcess:
    def __init__(self, core_count: int) -> None:
        self._output = tempfile.TemporaryFile()  # noqa: SIM115
        self._child = tethered_module(
            "haulplan.running.stage_process",
            # Each part has one core, but these libraries would each start a thread for every core.
            dict.fromkeys(_ONE_THREAD, "1") | {"POLARS_MAX_THREADS": str(core_count)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._output,
        )
        incoming, outgoing = self._child.process.stdout, self._child.process.stdin
        assert incoming and outgoing
        self.channel = Channel(incoming, outgoing)
        self.inbox: queue.SimpleQueue[object] = queue.SimpleQueue()
        """Its messages, and then None once it has ended."""
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        try:
            for message in self.channel.receive():
                self.inbox.put(message)
        finally:
            self.inbox.put(None)

    def memory_mb(self) -> float:
        """Resident memory, with that of its workers. 0 once it has ended."""
        total = 0
        for member in self._child.family():
            with suppress(psutil.Error):
                total += member.memory_info().rss
        return total / 1e6

    def how_it_ended(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._child.process.wait(timeout=5)
        self._child.stop()
        status = self._child.process.returncode
        name = _SIGNAL_NAMES.get(-status)
        if name == "SIGKILL":
            return "was killed (SIGKILL), which is what the system does when memory runs out"
        ending = f"ended on {name}" if name else f"ended with status {status}"
        self._output.seek(0)
        lines = self._output.read().decode(errors="replace").strip().splitlines()
        return f"{ending}, saying {lines[-1][:200]!r}" if lines else ending

    def stop(self) -> None:
        self._child.stop()
        self.channel.close()
        self._output.close()
