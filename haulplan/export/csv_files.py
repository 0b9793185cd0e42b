"""One CSV file for each sheet."""

import codecs
import shutil
from collections.abc import Sequence
from pathlib import Path

import duckdb

from haulplan.database import identifier, literal
from haulplan.export.contents import Sheet
from haulplan.export.formulas import defused_sql
from haulplan.export.gathering import Filled


def file_name(sheet: Sheet) -> str:
    return f"{sheet.name}.csv"


def write_csv_files(sheets: Sequence[Filled], folder: Path) -> None:
    body = folder / "body"
    for filled in sheets:
        try:
            _write_rows(filled, body)
        except duckdb.IOException as error:
            raise OSError(str(error)) from None
        with (folder / file_name(filled.sheet)).open("wb") as file, body.open("rb") as rows:
            # Without this mark, Excel garbles every accent.
            file.write(codecs.BOM_UTF8 + ",".join(filled.types).encode() + b"\n")
            shutil.copyfileobj(rows, file)
        body.unlink()


def _write_rows(filled: Filled, file: Path) -> None:
    """Only text is quoted, which tells a careful reader that "007" is no number."""
    texts = [identifier(name) for name, kind in filled.types.items() if kind == "VARCHAR"]
    defused = ", ".join(f"{defused_sql(name)} AS {name}" for name in texts)
    filled.connection.execute(
        f"COPY (SELECT * REPLACE ({defused}) FROM {filled.table}) TO {literal(str(file))} "
        f"(FORMAT csv, HEADER false, FORCE_QUOTE ({', '.join(texts)}))"
    )
