"""An input that changes while it is read, and a disk that fills at each step."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import polars as pl
import pytest

import haulplan as api
from haulplan.running.steady_input import ingest_steadily
from haulplan.selection import Goal
from haulplan.settings_file import load_settings
from haulplan.workspace import Workspace
from tests.helpers import ROOT, edit_raw, publish_without_prefect, snapshot
from tests.running.drilling import drafts, run_folders
from tests.waiting import eventually


def test_a_file_that_changes_during_the_reading_is_read_again(case, tmp_path):
    workspace, products = Workspace.at(case), tmp_path / "products.parquet"

    with ThreadPoolExecutor() as threads:
        reading = threads.submit(
            ingest_steadily, workspace, Goal.flow("yearly"), tmp_path, load_settings(workspace)
        )
        eventually(products.exists, every_s=0.001)
        edit_raw(case, "products", "0.81", "0.835")

    assert reading.result().faults == []
    assert 0.835 in pl.read_parquet(products)["density_kg_per_l"]


FILLING = """
import resource, sys
from haulplan import HaulplanError
from tests.helpers import publish_without_prefect

for most_bytes in (100, 5_000, 300_000):
    resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, resource.RLIM_INFINITY))
    try:
        publish_without_prefect(sys.argv[1], overrides={"budget.inflation_share": 0.2})
    except HaulplanError as error:
        print(error)
"""


@pytest.mark.slow
def test_writes_that_fail_at_the_start_midway_or_in_the_warehouse_lose_nothing(case):
    first = publish_without_prefect(case)
    before = snapshot(first)

    said = subprocess.check_output([sys.executable, "-c", FILLING, case], cwd=ROOT, text=True)

    at_start, midway, in_warehouse = said.splitlines()
    assert "The disk is full, so nothing was published" in at_start
    assert midway == at_start
    assert "is published, but the warehouse still shows the earlier runs: the disk" in in_warehouse
    assert (snapshot(first), drafts(case), len(run_folders(case))) == (before, [], 2)
    assert api.query("SELECT round(cost) FROM budget WHERE line = 'retail'", case).item() == 62e6
