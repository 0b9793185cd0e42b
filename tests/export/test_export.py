import csv
import shutil
from datetime import UTC, datetime, timedelta

import openpyxl
import polars as pl
import pytest
from python_calamine import CalamineWorkbook

import haulplan as api
from haulplan.export.gathering import choose_sources, filled_sheets
from haulplan.export.workbook import write_workbook
from haulplan.workspace import Workspace
from tests.helpers import ROOT, snapshot, typed
from tests.stored_runs import store_run

TEXTS = [
    "=1+1",
    "007",
    "https://example.com",
    "a\x1b\rb",
    '@"Málaga",',
    "<r>a&b</r>",
    "{=A1}",
    "-5",
]


def at(hour):
    return datetime(2027, 7, 1, tzinfo=UTC) + timedelta(hours=hour)


def night(sites=("s1", "s2"), **others):
    """One tour from depot A to depot B. Its one compartment serves every stop."""
    trip = {"trip_id": "T1", "truck_id": "k", "depot_id": "A", "end_depot_id": "B"}
    times = {"load_at": at(0), "depart_at": at(1), "return_at": at(20)}
    drops = [
        {"trip_id": "T1", "seq": n, "site_id": site, "product_id": "p", "compartment": "1"}
        | {"volume_l": 1000.0 * n, "arrive_at": at(2 * n), "leave_at": at(2 * n + 0.5)}
        | {"order_id": f"o{n}"}
        for n, site in enumerate(sites, 1)
    ]
    trips = pl.DataFrame([trip | times | {"length_km": 9.0, "cost": 5.0}])
    return {"trips": trips, "drops": pl.DataFrame(drops)} | others


def store_night(workspace, tables, **facts):
    return store_run(workspace, tables, "nightly", {"time_zone": "Europe/Madrid"}, **facts)


def read_csv(file):
    with file.open(encoding="utf-8-sig", newline="") as handle:
        return list(csv.DictReader(handle))


@pytest.fixture
def export(haulplan, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: haulplan("export", *arguments)


def test_a_tour_reads_in_order_on_the_local_clock(tmp_path, export):
    rest = {
        "truck_id": "k",
        "trip_id": "T1",
        "kind": "road",
        "starts_at": at(3),
        "ends_at": at(3.75),
    }
    order = {"order_id": "o9", "site_id": "s", "product_id": "p", "volume_l": 9.0}
    unserved = pl.DataFrame([order | {"unserved_l": 4.0, "reason": "fleet"}])
    tables = night(driver_breaks=pl.DataFrame([rest]), unserved_orders=unserved)
    empty = {"trip_id": "T0", "depot_id": "H", "end_depot_id": "A", "return_at": at(0)}
    empty |= {"load_at": at(-1), "depart_at": at(-1)}
    tables["trips"].extend(pl.DataFrame([tables["trips"].row(0, named=True) | empty]))
    store_night(tmp_path, tables)

    assert export().status == 0

    book = openpyxl.load_workbook("haulplan.xlsx")
    assert book.sheetnames == ["Trip sheets", "Trips", "Unserved orders", "About"]
    steps = [
        (r[2], r[4], *r[6:8], *r[10:]) for r in book["Trip sheets"].iter_rows(2, values_only=True)
    ]
    assert steps == [
        ("leave empty", datetime(2027, 7, 1, 1), "H", None, None, None),
        ("return", datetime(2027, 7, 1, 2), "A", None, None, None),
        ("load", datetime(2027, 7, 1, 2), "A", None, 3000, None),
        ("deliver", datetime(2027, 7, 1, 4), "s1", "o1", None, 1000),
        ("road break", datetime(2027, 7, 1, 5), None, None, None, None),
        ("deliver", datetime(2027, 7, 1, 6), "s2", "o2", None, 2000),
        ("return", datetime(2027, 7, 1, 22), "B", None, None, None),
    ]
    assert [row[7:9] for row in list(book["Trips"].values)[1:]] == [(0, 0), (2, 3000)]
    assert list(book["Unserved orders"].values)[1] == ("o9", "s", "p", 9, 4, "fleet")


def test_text_stays_text(tmp_path, export):
    store_night(tmp_path, night(TEXTS))

    export()
    export("--format", "csv")

    rows = CalamineWorkbook.from_path("haulplan.xlsx").get_sheet_by_index(0).to_python()
    assert [row[6] for row in rows[2:-1]] == TEXTS
    cells = openpyxl.load_workbook("haulplan.xlsx")["Trip sheets"]["G"]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}
    file = tmp_path / "haulplan-csv/trip_sheets.csv"
    defused = [f"'{text}" if text[0] in "=@" else text for text in TEXTS]
    assert [row["site_id"] for row in read_csv(file)[1:-1]] == defused
    assert b'2027-07-01 06:30:00,"007"' in file.read_bytes()


def test_rows_beyond_the_limit_go_on_in_further_sheets(tmp_path):
    store_night(tmp_path, night(list("abcde")))

    with filled_sheets(choose_sources(Workspace.at(tmp_path), [], None), for_csv=False) as sheets:
        write_workbook(sheets[:1], tmp_path / "x.xlsx", most_rows=4)

    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    assert {page.title: [cell.value for cell in page["G"]] for page in book} == {
        "Trip sheets": ["Site", "A", "a", "b"],
        "Trip sheets 2": ["Site", "c", "d", "e"],
        "Trip sheets 3": ["Site", "B"],
    }


def test_nothing_is_replaced_unasked_or_left_half_written(tmp_path, export):
    store_night(tmp_path, night())
    store_night(tmp_path, night(["x" * 40_000]), scenario="wordy")
    (tmp_path / "trips.csv").write_text("mine")
    (tmp_path / "haulplan.xlsx").write_text("mine")
    before = snapshot(tmp_path)

    refusals = {
        "--force to replace": export(),
        "no trips.csv there yet": export("--out", "."),
        "32,767": export("--force", "--run", "wordy"),
        "outside data/raw": export("--out", "data/raw"),
        "ending in .xlsx": export("--out", "a.xls"),
        "is a file": export("--out", "trips.csv/more"),
        "did you mean trips": export("trip"),
        "'budget', expected a part that the latest runs have: trips": export("budget", "trips"),
    }

    assert [why for why, done in refusals.items() if done.status != 2 or why not in done.err] == []
    assert snapshot(tmp_path) == before
    assert export("--out", ".", "--force").status == 0
    assert read_csv(tmp_path / "trips.csv")[0]["volume_l"] == "3000.0"


def test_a_night_with_no_trips_says_so_with_an_empty_sheet(tmp_path, export):
    trucks = typed("trucks", [{"truck_id": "k", "truck_type": "t", "depot_id": "A"}])
    store_night(tmp_path, night())
    store_night(
        tmp_path, {name: rows.clear() for name, rows in night().items()} | {"trucks": trucks}
    )

    export()

    assert openpyxl.load_workbook("haulplan.xlsx")["Trip sheets"].max_row == 1


def test_a_format_1_run_is_exported(tmp_path, export):
    shutil.copytree(ROOT / "tests/store/format-1", tmp_path / "data/curated/runs")

    export()

    book = openpyxl.load_workbook("haulplan.xlsx")
    assert book.sheetnames == ["Budget summary", "Budget", "Budget by lane", "Rate card", "About"]
    lines = {row[0]: row[1] for row in book["Budget summary"].iter_rows(2, values_only=True)}
    assert lines["retail"] == pytest.approx(57e6)
    assert lines["total"] == pytest.approx(lines["procurement"] + 57e6)
    (rates,) = tmp_path.rglob("rates.parquet")
    card = list(book["Rate card"].values)[1][-12:]
    assert card == pytest.approx(pl.read_parquet(rates).sort("month")["final_rate"].to_list())


def test_the_examples_files_add_up_to_its_results(example_runs, export):
    export("-w", example_runs.workspace, "--out", "all")

    for file, column, sql in [
        ("budget", "cost", "SELECT sum(cost) FROM budget"),
        ("rates", "final_rate", "SELECT sum(final_rate) FROM rates WHERE is_chosen"),
        ("awards", "cost", "SELECT cost FROM carrier_summary WHERE plan = 'nominal'"),
        ("robust_awards", "cost", "SELECT cost FROM carrier_summary WHERE plan = 'robust'"),
        ("trip_sheets", "loaded_l", "SELECT delivered_l FROM delivery_summary"),
        ("fuel_stops", "bought_l", "SELECT sum(bought_l) FROM loop_costs"),
    ]:
        exported = pl.read_csv(f"all/{file}.csv", infer_schema_length=None)[column].sum()
        assert exported == pytest.approx(api.query(sql, example_runs.workspace).item()), file
