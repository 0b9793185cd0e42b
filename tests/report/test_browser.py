"""The example's reports in headless Chromium."""

import os
from contextlib import contextmanager

import polars as pl
import pytest

from benchmarks.browser import CHROMIUM, headless_chromium
from benchmarks.run_copies import PLACE_IDS, read_tables
from haulplan.report import payload
from tests.report.runs import own_report, rendered, report_of, stored, sweeps

pytestmark = pytest.mark.slow

CHARTS = {
    "yearly": {
        *("bridge", "budget-range", "budget-months", "budget-regions", "rate-comparison"),
        *("rate-distance", "cost-make-up", "network-map", "cost-risk", "lane-routes"),
        *("carrier-awards", "opened-sites", "supply-range", "solver-gaps"),
    },
    "nightly": {"gantt", "tank-levels", "loop-fuel"},
}
HOSTILE = "<a href='#x'>é</a></script><img src=x onerror='document.title=1'>&lt;%{x}"
USERS_TEXT = (*PLACE_IDS, "product_id", "truck_type", "region", "name", "part", "sweep")


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("no chromium on PATH, so the report cannot be tested in a browser")
    with headless_chromium() as browser:
        yield browser


@contextmanager
def opened(browser, markup, folder, width=1200, height=900):
    """The page, fully drawn. It must log no error, ask for nothing and fit the window."""
    file = folder / "page.html"
    file.write_text(markup, encoding="utf-8")
    problems, requests = [], []
    # A reader far from the depot must see the same times.
    viewport = {"width": width, "height": height}
    with browser.new_page(viewport=viewport, timezone_id="Asia/Tokyo") as page:
        page.on("console", lambda message: problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(file.as_uri(), timeout=120_000)
        page.wait_for_selector("body.drawn", timeout=120_000)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        yield page
    assert problems == []
    assert requests == [file.as_uri()]


def drawn_charts(page):
    marks = ".plot .trace :is(path.point, .point path, path.js-line)"
    drawn = page.locator(f".chart:has({marks})").evaluate_all("all => all.map(one => one.id)")
    assert len(drawn) == page.locator(".chart").count()
    return set(drawn)


def test_yearly_report_on_a_phone(browser, example, tmp_path):
    budget = pl.read_parquet(example["yearly"].folder / "budget.parquet")["cost"].sum()

    with opened(browser, own_report(example["yearly"]), tmp_path, width=375) as page:
        assert drawn_charts(page) == CHARTS["yearly"]
        assert f"{budget:,.0f} EUR" in page.inner_text("h1")

        rows = page.locator("#lane-rates tbody tr:visible")
        assert rows.count() == 10
        page.fill("#lane-rates input", "R-huelva_D-sevilla")
        page.click("#lane-rates th:has-text('Should-cost')")
        costs = [int(row.split("\t")[3].replace(",", "")) for row in rows.all_inner_texts()]
        assert len(costs) == 3
        assert costs == sorted(costs, reverse=True)


def test_a_dispatcher_picks_a_day_and_a_station_and_prints_a_sheet(browser, example, tmp_path):
    with opened(browser, own_report(example["nightly"]), tmp_path) as page:
        assert drawn_charts(page) >= CHARTS["nightly"]

        page.locator("#gantt .controls button").nth(1).click()
        assert "12:00" in page.locator("#gantt .xtick").all_text_contents()

        level = page.locator("#tank-levels .js-line").first
        first_station = level.get_attribute("d")
        page.select_option("#tank-levels select", index=5)
        assert level.get_attribute("d") != first_station

        sheet = page.locator("#trip-sheets details").nth(2)
        sheet.locator("summary").click()
        page.evaluate("window.print = () => {}")  # Stay at the moment of printing.
        sheet.locator(".print").click()
        truck, lines = sheet.locator("summary b").inner_text(), sheet.locator("tr").count()
        page.emulate_media(media="print")
        assert page.locator("h1:visible, h2:visible").all_inner_texts() == [truck]
        assert page.locator("tr:visible").count() == lines


def test_a_crowded_chart_waits_until_it_is_scrolled_to(browser, tmp_path):
    site_ids = [f"s{n}" for n in range(800)]
    tables = sweeps() | {
        "routes": {"lane_id": ["l"], "route_id": "1", "is_chosen": True},
        "sites": {"site_id": site_ids, "kind": "junction", "latitude": 40.0}
        | {"longitude": [n / 100 for n in range(800)]},
        "roads": {"road_id": site_ids[1:], "from_site": site_ids[1:], "to_site": site_ids[:-1]}
        | {"hazmat_allowed": True},
    }

    with opened(browser, report_of(tmp_path, tables), tmp_path, height=400) as page:
        assert page.locator("#network-map svg").count() == 0
        page.locator("#network-map").scroll_into_view_if_needed()
        page.wait_for_selector("#network-map .js-line", state="attached", timeout=120_000)


@pytest.mark.parametrize(("flow", "chart"), [("yearly", "carrier-awards"), ("nightly", "gantt")])
def test_hostile_text_is_shown_as_written(browser, example, tmp_path, flow, chart, monkeypatch):
    monkeypatch.setattr(payload, "_PACKED_FROM_BYTES", 20_000)  # Some charts packed, some plain.
    tables = read_tables(example[flow].folder)
    tables["sensitivity"] = stored("sensitivity", sweeps()["sensitivity"])
    tables["notices"] = stored("notices", {"stage": ["intake"], "message": HOSTILE})
    text = pl.selectors.by_name(*USERS_TEXT, require_all=False)
    tables = {name: rows.with_columns(text + HOSTILE) for name, rows in tables.items()}
    manifest = example[flow].manifest | {"scenario": HOSTILE, "summary": HOSTILE}
    manifest["settings"] = manifest["settings"] | {"currency": HOSTILE}

    markup = rendered(tmp_path / "run", tables, manifest)

    with opened(browser, markup, tmp_path) as page:
        assert drawn_charts(page) >= CHARTS[flow]
        page.locator(f"#{chart} .point path").first.hover(force=True)

        assert HOSTILE in page.text_content(f"#{chart} .hovertext")
        assert HOSTILE in page.inner_text("h1")
        assert page.locator("#warnings td").last.inner_text().strip() == HOSTILE
        assert page.locator("img, .plot a, [href='#x']").count() == 0
        assert page.title().startswith("haulplan")
