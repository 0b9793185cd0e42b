"""Where an export goes. Its files are written aside, and appear only when all are whole."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from haulplan.errors import Fault, InputError
from haulplan.text import listed
from haulplan.workspace import Workspace

_WORKBOOK = "haulplan.xlsx"
_CSV_FOLDER = "haulplan-csv"
_OTHER_FILES = (".csv", ".xls", ".xlsm", ".xlsb", ".ods", ".pdf", ".zip", ".json", ".parquet")


@dataclass(frozen=True)
class Destination:
    folder: Path
    workbook: str | None
    """Its file name; None for CSV files."""
    may_replace: bool

    def require_free(self, names: Sequence[str]) -> None:
        taken = [name for name in names if (self.folder / name).exists()]
        if folders := [name for name in taken if (self.folder / name).is_dir()]:
            raise InputError([Fault(str(self.folder / folders[0]), "a file, not a folder")])
        if taken and not self.may_replace:
            expected = f"no {listed(taken)} there yet; give another --out, or --force to replace"
            raise InputError([Fault(str(self.folder), expected)])

    @contextmanager
    def writing(self, names: Sequence[str]) -> Iterator[Path]:
        """Yield a hidden folder to write these files in, on the same disk as their place."""
        self.require_free(names)
        with tempfile.TemporaryDirectory(prefix=".haulplan-", dir=_existing(self.folder)) as aside:
            yield Path(aside)
            self.require_free(names)  # A large workbook takes a while.
            self.folder.mkdir(parents=True, exist_ok=True)
            for name in names:
                (Path(aside) / name).replace(self.folder / name)


def choose_destination(
    workspace: Workspace, out: Path | None, style: str | None, may_replace: bool
) -> Destination:
    """A name ending in .xlsx is a workbook, and any other is a folder."""
    out = out or Path(_CSV_FOLDER if style == "csv" else _WORKBOOK)
    path, suffix = out.expanduser().resolve(), out.suffix.lower()
    if suffix == ".xlsx" and style != "csv":
        destination = Destination(path.parent, path.name, may_replace)
    elif suffix in (".xlsx", *_OTHER_FILES) and not path.is_dir():
        expected = "a workbook's name ending in .xlsx, or a folder for the CSV files"
        raise InputError([Fault("--out", expected, value=str(out))])
    else:
        destination = Destination(path, _WORKBOOK if style == "xlsx" else None, may_replace)

    if any(map(path.is_relative_to, (workspace.raw_dir.resolve(), workspace.runs_dir.resolve()))):
        expected = "a place outside data/raw and data/curated/runs"
        raise InputError([Fault("--out", expected, value=str(out))])
    if not (holder := _existing(destination.folder)).is_dir():
        raise InputError([Fault("--out", f"a folder, but {holder} is a file", value=str(out))])
    return destination


def _existing(path: Path) -> Path:
    return next(each for each in (path, *path.parents) if each.exists())
