"""A Prefect server for the length of one command.

Prefect's own can only start after Prefect is imported, and it outlives a killed run.
"""

import subprocess
import tempfile
from typing import Self

from haulplan.errors import HaulplanError
from haulplan.running.tether import tethered_module

_ONLY_WHAT_A_RUN_NEEDS = {
    "PREFECT_SERVER_UI_ENABLED": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
    "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_ENABLED": "false",
    "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED": "false",
    # Tasks' states arrive as events; in batches they cost a fraction.
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "200",
}
_TO_SAVE_ITS_RECORDS_S = 5.0


class TemporaryServer:
    def __enter__(self) -> Self:
        self._output = tempfile.TemporaryFile()
        self._child = tethered_module(
            "haulplan.running.server_process",
            _ONLY_WHAT_A_RUN_NEEDS,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=self._output,
        )
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        self._child.process.communicate()
        self._output.close()

    def stop(self) -> None:
        self._child.stop(_TO_SAVE_ITS_RECORDS_S)

    def api_url(self) -> str:
        """Wait until it is ready."""
        assert self._child.process.stdout
        if port := self._child.process.stdout.readline().strip():
            return f"http://127.0.0.1:{int(port)}/api"
        self._output.seek(0)
        lines = self._output.read().decode(errors="replace").strip().splitlines()
        said = "\n  ".join(line for line in lines[-6:] if line and not line.startswith(" "))
        raise HaulplanError(
            f"The temporary Prefect server did not start:\n  {said}\n"
            "Its database is in PREFECT_HOME (default ~/.prefect), and holds no results."
        )
