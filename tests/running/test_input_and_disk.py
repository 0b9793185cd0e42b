"""An input that changes while it is read, and a disk that fills at each step."""

import subprocess
import sys

import polars as pl
import pytest

import haulplan as api
from haulplan.intake.staging import stage_table
from haulplan.running.steady_input import ingest_steadily
from haulplan.selection import Goal
from haulplan.settings_file import load_settings
from haulplan.workspace import Workspace
from tests.helpers import ROOT, edit_raw, publish_without_prefect, snapshot
from tests.running.drilling import drafts, run_folders


def test_a_file_that_changes_during_the_reading_is_read_again(case, tmp_path):
    workspace, edits = Workspace.at(case), [("0.81", "0.835")]

    def read_then_edit(table, *rest):
        staged = stage_table(table, *rest)
        if table.name == "products" and edits:
            edit_raw(case, "products", *edits.pop())
        return staged

    intake = ingest_steadily(
        workspace, Goal.flow("yearly"), tmp_path, load_settings(workspace), read_then_edit
    )

    assert intake.faults == []
    assert 0.835 in pl.read_parquet(tmp_path / "products.parquet")["density_kg_per_l"]


FILLING = """
import resource, sys
from haulplan import HaulplanError
from tests.helpers import publish_without_prefect

for most_bytes in (0, 5_000, 300_000):
    resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, resource.RLIM_INFINITY))
    try:
        publish_without_prefect(sys.argv[1], overrides={"budget.inflation_share": 0.2})
    except HaulplanError as error:
        print(error)
"""


@pytest.mark.slow
def test_writes_that_fail_at_the_start_midway_or_in_the_warehouse_lose_nothing(haulplan, case):
    first = publish_without_prefect(case)
    before = snapshot(first)

    # Without -B, the limit could leave bytecode files cut short.
    command = [sys.executable, "-B", "-c", FILLING, case]
    said = subprocess.check_output(command, cwd=ROOT, text=True)

    at_start, midway, in_warehouse = said.splitlines()
    assert "The disk is full, so nothing was published" in at_start
    assert midway == at_start
    assert "is published, but the warehouse still shows the earlier runs: the disk" in in_warehouse
    assert (snapshot(first), drafts(case), len(run_folders(case))) == (before, [], 2)
    assert api.query("SELECT round(cost) FROM budget WHERE line = 'retail'", case).item() == 62e6
    assert haulplan("runs", "-w", case, "--format", "csv").out.count(",disk full,") == 2
