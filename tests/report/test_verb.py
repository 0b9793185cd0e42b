import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.helpers import ROOT, copy_case, edit_raw, publish_without_prefect, snapshot
from tests.report.runs import chart_ids, headline, rows_of


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    workspace = copy_case("rates-itemised", tmp_path_factory.mktemp("runs"))
    for table in ("lanes", "shipments"):
        edit_raw(workspace, table, "abadan-ray", "</script><b>lane")
    with (workspace / "haulplan.toml").open("a") as settings:
        settings.write("[scenarios.dear]\nrates.interest_rate = 0.2\n")
    yearly = publish_without_prefect(workspace)
    nightly = publish_without_prefect(workspace, "nightly", "dear")
    return workspace, {"yearly": yearly, "nightly": nightly}


def test_every_run_is_published_with_its_report(runs):
    yearly, nightly = ((f / "report.html").read_text(encoding="utf-8") for f in runs[1].values())

    assert headline(yearly).startswith("Next year's transport budget is ")
    assert headline(nightly) == "Should-cost rates for 1 lane"
    assert "Scenario dear" in nightly
    assert ["deliveries"] in [row[:1] for row in rows_of(nightly, "skipped")]
    assert rows_of(yearly, "lane-rates")[0][0] == "</script><b>lane"
    assert "<b>lane" not in yearly


def test_prints_the_path_of_the_latest_or_the_named_run(haulplan, runs):
    workspace, folders = runs
    names = {
        (): "nightly",
        ("dear",): "nightly",
        ("yearly",): "yearly",
        (folders["yearly"].name,): "yearly",
    }

    for name, flow in names.items():
        assert haulplan("report", *name, "-w", workspace).out == f"{folders[flow]}/report.html\n"


@pytest.mark.parametrize(("out", "file"), [("a/b.html", "a/b.html"), ("new/", "new/report.html")])
def test_out_gets_a_copy(haulplan, runs, tmp_path, out, file):
    workspace, folders = runs

    result = haulplan("report", "yearly", "--out", f"{tmp_path}/{out}", "-w", workspace)

    assert result.out == f"{tmp_path / file}\n"
    assert (tmp_path / file).read_bytes() == (folders["yearly"] / "report.html").read_bytes()


def test_bad_arguments_change_nothing(haulplan, runs):
    workspace, folders = runs
    before = snapshot(workspace)
    faults = {
        ("yaerly",): "did you mean yearly",
        ("--out", folders["yearly"]): "published runs never change",
        ("--out", workspace / "data/raw/lanes.csv"): "a new file",
        ("--out", workspace / "haulplan.toml" / "r.html"): "a file that can be written",
    }

    for arguments, words in faults.items():
        result = haulplan("report", *arguments, "-w", workspace)
        assert (result.status, words in result.err) == (2, True), result.err
    assert snapshot(workspace) == before


def test_no_runs_yet(haulplan, case):
    result = haulplan("report", "-w", case)

    assert result.status == 2
    assert "haulplan run yearly" in result.err


def test_a_run_stored_without_a_report_gets_one_elsewhere(haulplan, tmp_path):
    folder = shutil.copytree(ROOT / "tests/store/format-1", tmp_path / "data/curated/runs")
    before = snapshot(folder)

    file = Path(haulplan("report", "-w", tmp_path).out.strip())

    page = file.read_text(encoding="utf-8")
    assert file.parent == tmp_path / "data/curated/reports"
    assert {"bridge", "cost-make-up", "network-map"} <= set(chart_ids(page))
    assert snapshot(folder) == before


def test_open_hands_the_file_to_the_browser(runs, monkeypatch):
    workspace, folders = runs
    monkeypatch.setenv("BROWSER", "echo opened %s")
    command = [sys.executable, "-m", "haulplan", "report", "--open", "-w", workspace]

    done = subprocess.run(command, capture_output=True, text=True, check=True)

    assert f"opened {(folders['nightly'] / 'report.html').as_uri()}" in done.stdout
