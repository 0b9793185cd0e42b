"""Starting, watching and killing whole runs."""

import json
import signal
import subprocess
import uuid
from contextlib import contextmanager, suppress

import polars as pl
import psutil

from haulplan.running.tether import is_alive


class Command:
    """A command under way. A mark in its environment finds whatever it leaves behind."""

    def __init__(self, arguments, env):
        self._mark, self.output = uuid.uuid4().hex, ""
        self.process = subprocess.Popen(
            [str(argument) for argument in arguments],
            env=env | {"DRILL": self._mark},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            # A shell's background jobs, and so their children, ignore Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    def until(self, *phrases):
        """Read on until one of the phrases appears, and return it."""
        while not (found := [phrase for phrase in phrases if phrase in self.output]):
            line = self.process.stdout.readline()
            assert line, f"it ended before {phrases}:\n{self.output}"
            self.output += line
        return found[0]

    def finish(self):
        self.output += self.process.stdout.read()
        return self.process.wait()

    def processes(self, module=None):
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                is_ours = process.environ().get("DRILL") == self._mark and is_alive(process)
                if is_ours and (module is None or module in process.cmdline()):
                    found.append(process)
        return found

    def stage_processes(self):
        return self.processes("haulplan.running.stage_process")


@contextmanager
def started(*arguments, env):
    command = Command(arguments, env)
    try:
        yield command
    finally:
        for process in command.processes():
            with suppress(psutil.Error):
                process.kill()
        command.finish()
        command.process.stdout.close()


def run_folders(workspace):
    return sorted((workspace / "data/curated/runs").glob("*"))


def drafts(workspace):
    return list((workspace / "data/curated").glob(".draft-*"))


def manifest_of(folder):
    return json.loads((folder / "manifest.json").read_text())


def results_of(folder):
    """Every table's rows, but for the solvers' times."""
    tables = {file.stem: pl.read_parquet(file) for file in folder.glob("*.parquet")}
    return {name: rows.drop("seconds", strict=False).rows() for name, rows in tables.items()}
