"""Progress, errors and exit status, the same for every verb."""

import logging
import os
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from haulplan.cli.parser import build_parser
from haulplan.errors import HaulplanError, InputError, Terminated
from haulplan.text import printable

_INTERRUPTED, _TERMINATED = 130, 143


def main(arguments: Sequence[str] | None = None) -> int:
    options = build_parser().parse_args(arguments)
    try:
        with _progress_on_stderr():
            options.handler(options)
            sys.stdout.flush()
    except HaulplanError as error:
        message = str(error)
        if isinstance(error, InputError) and options.verb == "check":
            message = error.report()
        scenario = getattr(options, "scenario", None)
        if scenario and error.exit_status != 1 and "scenario" not in message:
            message += f"\n(under scenario {scenario})"
        print(printable(message), file=sys.stderr)
        return error.exit_status
    except BrokenPipeError:
        # The reader, such as `head`, has had enough; Python would complain again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print(f"haulplan: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt as interrupt:
        print("Interrupted.", file=sys.stderr)
        return _TERMINATED if isinstance(interrupt, Terminated) else _INTERRUPTED
    return 0


class _ElapsedFormatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__()
        self._started = time.time()

    def format(self, record: logging.LogRecord) -> str:
        return f"[{record.created - self._started:5.1f} s] {printable(record.getMessage())}"


@contextmanager
def _progress_on_stderr() -> Iterator[None]:
    log = logging.getLogger("haulplan")
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_ElapsedFormatter())
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
