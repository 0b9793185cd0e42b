"""A file that holds a published run's report."""

import os
import tempfile
from pathlib import Path

from haulplan.errors import Fault, InputError
from haulplan.report.page import REPORT, render_report
from haulplan.store.runs import Run
from haulplan.workspace import Workspace


def report_file(workspace: Workspace, run: Run) -> Path:
    """The run's own report. A run folder never changes, so one that has none gets it elsewhere."""
    if (own := run.folder / REPORT).is_file():
        return own
    page, name = _page(run), f"{run.run_id}.html"
    try:
        return _write(workspace.curated_dir / "reports" / name, page)
    except OSError:
        # Analysts often have read access only.
        return _write(Path(tempfile.mkdtemp(prefix="haulplan-")) / name, page)


def copy_report(workspace: Workspace, run: Run, out: str) -> Path:
    """Write the report to the file `out`, or into it if it is a folder."""
    file = Path(out).expanduser().resolve()
    if file.is_dir() or out.endswith(("/", os.sep)):
        file /= REPORT
    if file.is_relative_to(workspace.runs_dir.resolve()):
        expected = "a place outside data/curated/runs, since published runs never change"
        raise InputError([Fault("--out", expected, value=out)])
    if file.is_file() and file.suffix.lower() not in (".html", ".htm"):
        expected = "a new file, or a page ending in .html to replace"
        raise InputError([Fault("--out", expected, value=out)])
    page = _page(run)
    try:
        return _write(file, page)
    except OSError as error:
        expected = f"a file that can be written ({error.strerror})"
        raise InputError([Fault("--out", expected, value=out)]) from None


def _page(run: Run) -> bytes:
    if (own := run.folder / REPORT).is_file():
        return own.read_bytes()
    return render_report(run.folder, run.manifest).encode()


def _write(file: Path, page: bytes) -> Path:
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(page)
    return file
