"""The files that `init` writes."""

import tomllib
from collections.abc import Mapping

from haulplan.errors import Fault, InputError
from haulplan.resources import EXAMPLE_DIR, EXAMPLE_SETTINGS
from haulplan.workspace import Workspace

Files = Mapping[str, bytes]
"""Contents by path within the workspace."""


def example_files() -> Files:
    paths = [*sorted(EXAMPLE_DIR.glob("*.csv")), EXAMPLE_DIR / "README.md"]
    files = {f"data/raw/{path.name}": path.read_bytes() for path in paths}
    return files | {"haulplan.toml": EXAMPLE_SETTINGS.read_bytes()}


def blank_files(*, as_workbook: bool) -> Files:
    from haulplan.catalog import INPUT_TABLES
    from haulplan.reference.settings_page import settings_template
    from haulplan.reference.tables_page import tables_page
    from haulplan.reference.workbook_template import workbook_template

    files = {
        "data/raw/README.md": tables_page().encode(),
        "haulplan.toml": settings_template().encode(),
    }
    if as_workbook:
        return files | {"data/raw/tables.xlsx": workbook_template()}
    return files | {
        f"data/raw/{table.name}.csv": f"{','.join(table.column_names)}\n".encode()
        for table in INPUT_TABLES.values()
    }


def synthetic_files(stations: int) -> Files:
    from haulplan.synthetic import SETTINGS, synthetic_tables

    if stations < 1:
        raise InputError([Fault("--size", "at least 1 station", value=str(stations))])
    files = {
        f"data/raw/{n}.csv": rows.write_csv() for n, rows in synthetic_tables(stations).items()
    }
    files["data/raw/README.md"] = (
        f"A synthetic distributor with {stations} stations. All invented.\n"
    )
    files["haulplan.toml"] = SETTINGS
    return {path: content.encode() for path, content in files.items()}


def with_deployments(files: Files) -> Files:
    from haulplan.monitoring.deployment_file import deployment_file

    time_zone = tomllib.loads(files["haulplan.toml"].decode()).get("time_zone", "UTC")
    return {**files, "prefect.yaml": deployment_file(time_zone).encode()}


def write_workspace(workspace: Workspace, files: Files) -> None:
    """Write only where nothing can be overwritten, and no invented table can join real ones."""
    if workspace.root.is_file():
        raise InputError([Fault("--workspace", "a folder", value=str(workspace.root))])
    existing = [workspace.settings_file, *sorted(workspace.raw_dir.glob("[!.]*"))]
    if taken := [path for path in existing if path.exists()]:
        expected = "a folder that is not yet a workspace; choose another with -w DIR"
        found = taken[0].relative_to(workspace.root).as_posix()
        raise InputError([Fault(str(workspace.root), expected, value=found)])
    workspace.raw_dir.mkdir(parents=True, exist_ok=True)
    workspace.curated_dir.mkdir(exist_ok=True)
    for path, content in files.items():
        # Only prefect.yaml can be there already, and then it is the user's own.
        if not (workspace.root / path).exists():
            (workspace.root / path).write_bytes(content)
