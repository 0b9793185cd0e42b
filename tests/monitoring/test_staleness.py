"""Warnings about inputs that have stopped changing."""

import json
import os
import time
from datetime import UTC, datetime, timedelta

import pytest

from haulplan.errors import InputError
from haulplan.intake.staging import InputFile
from haulplan.monitoring.settings import AlertSettings
from haulplan.monitoring.staleness import stale_inputs
from haulplan.workspace import Workspace
from tests.helpers import publish_without_prefect, settings_with


def saved(folder, name, days_ago, part=""):
    (folder / name).touch()
    os.utime(folder / name, (time.time() - days_ago * 86400,) * 2)
    return InputFile(name + part, "hash", 1, 1, {}, [], [])


def warnings(folder, inputs, **days):
    return list(stale_inputs(Workspace.at(folder), inputs, AlertSettings(stale_after_days=days)))


def test_each_table_has_its_own_limit(tmp_path):
    inputs = {
        "tanks": [saved(tmp_path, "book.xlsx", 3.5, "[tanks]")],
        "roads": [saved(tmp_path, "roads.csv", 300)],
    }

    assert warnings(tmp_path, inputs) == [
        "book.xlsx[tanks] is stale: it has not changed for 3 days, "
        "and alerts.stale_after_days allows tanks 2"
    ]
    assert warnings(tmp_path, inputs, tanks=4) == []
    assert [w.split()[0] for w in warnings(tmp_path, inputs, tanks=0, all=30)] == ["roads.csv"]


def test_a_table_in_parts_is_as_fresh_as_its_newest(tmp_path):
    parts = [saved(tmp_path, "1.csv", 90), saved(tmp_path, "2.csv", 1)]

    assert warnings(tmp_path, {"sales_history": parts}) == []


def test_station_prices_may_be_old_where_dated_prices_replace_them(tmp_path):
    inputs = {"fuel_stations": [saved(tmp_path, "stations.csv", 20)]}

    assert len(warnings(tmp_path, inputs)) == 1
    assert warnings(tmp_path, inputs | {"fuel_prices": [saved(tmp_path, "prices.csv", 0)]}) == []


def test_a_new_export_of_the_same_content_is_still_stale(case):
    file = publish_without_prefect(case) / "manifest.json"
    manifest = json.loads(file.read_text())
    manifest["started_at"] = (datetime.now(UTC) - timedelta(days=9.5)).isoformat()
    file.write_text(json.dumps(manifest))
    read = manifest["inputs"]["roads"][0]
    (case / read["file"]).touch()

    (warning,) = warnings(case, {"roads": [InputFile(**read)]}, roads=7)

    assert "for 9 days" in warning
    assert warnings(case, {"roads": [InputFile(**read | {"sha256": "other"})]}, roads=7) == []


def test_a_misspelt_table_is_refused():
    with pytest.raises(InputError, match="did you mean tanks"):
        settings_with(alerts={"stale_after_days": {"tank": 1}})
