"""Write the budget, rate card, awards and trip sheets to Excel or CSV."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from haulplan.export.contents import PARTS
from haulplan.text import counted, listed, printable
from haulplan.workspace import Workspace

if TYPE_CHECKING:
    from haulplan.export.destination import Destination
    from haulplan.export.gathering import Filled


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"{listed(PARTS)} (default: all that exist)"
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="PATH",
        help="a workbook ending in .xlsx, or a folder for CSV files (default: haulplan.xlsx)",
    )
    parser.add_argument("--format", choices=("xlsx", "csv"), help="default: as --out suggests")
    parser.add_argument("--run", help="a run's id, a flow or a scenario (default: the latest)")
    parser.add_argument("--force", action="store_true", help="replace files that exist")


def handle(options: Namespace) -> None:
    from haulplan.export.destination import choose_destination
    from haulplan.export.gathering import choose_sources, filled_sheets

    workspace = Workspace.at(options.workspace)
    destination = choose_destination(workspace, options.out, options.format, options.force)
    sources = choose_sources(workspace, options.parts, options.run)
    with filled_sheets(sources, for_csv=not destination.workbook) as sheets:
        if destination.workbook:
            _as_workbook(sheets, destination, destination.workbook)
        else:
            _as_csv(sheets, destination)
    for part, run in sources.items():
        partial = ", in which some part had no plan" if run.manifest["status"] == "partial" else ""
        print(printable(f"  {part.name} from run {run.run_id}{partial}"))


def _as_workbook(sheets: "list[Filled]", destination: "Destination", name: str) -> None:
    from haulplan.export.workbook import EXCEL_ROWS, write_workbook

    with destination.writing([name]) as aside:
        write_workbook(sheets, aside / name)
    print(printable(f"Wrote {destination.folder / name}"))
    for filled in sheets:
        if filled.row_count >= EXCEL_ROWS:
            title = filled.sheet.title
            _warn(f"{title} has more rows than an Excel sheet holds, and goes on in {title} 2")


def _as_csv(sheets: "list[Filled]", destination: "Destination") -> None:
    from haulplan.export.csv_files import file_name, write_csv_files

    names = [file_name(filled.sheet) for filled in sheets]
    with destination.writing(names) as aside:
        write_csv_files(sheets, aside)
    print(printable(f"Wrote {counted(len(names), 'CSV file')} to {destination.folder}"))
    others = (file_name(sheet) for part in PARTS.values() for sheet in part.sheets)
    if stale := [n for n in others if n not in names and (destination.folder / n).exists()]:
        _warn(f"the folder also holds {listed(stale)}, not from this export")


def _warn(message: str) -> None:
    print(f"warning: {message}", file=sys.stderr)
