"""Run folders written by hand, and reading their reports without a browser."""

import base64
import gzip
import html
import json
import re
from datetime import UTC, datetime, timedelta

import polars as pl

from benchmarks.run_copies import write_run
from haulplan.catalog import STORED_TABLES
from haulplan.report.page import render_report
from tests.helpers import settings_with

START = datetime(2027, 1, 4, 5, tzinfo=UTC)
"""06:00 in Madrid."""


def stored(name, rows):
    """The rows with the table's other columns empty."""
    if name not in STORED_TABLES:
        return pl.DataFrame(rows)
    return pl.concat([STORED_TABLES[name].empty(), pl.DataFrame(rows)], how="diagonal_relaxed")


def report_of(folder, tables, inflation_share=0.0, **changes):
    settings = settings_with(
        currency="EUR", time_zone="Europe/Madrid", budget={"inflation_share": inflation_share}
    )
    manifest = {
        "run_id": "by-hand",
        "flow": "yearly",
        "scenario": "base",
        "status": "complete",
        "published_at": START.isoformat(),
        "settings": settings.as_json(),
        "packages": {"haulplan": "0"},
        "skipped": {},
        "failures": [],
        "summary": "",
    }
    frames = {name: stored(name, rows) for name, rows in tables.items()}
    return rendered(folder / "run", frames, manifest | changes)


def rendered(folder, frames, manifest):
    page = render_report(folder, write_run(folder, frames, manifest))
    assert "The report could not show" not in page
    return page


def own_report(run):
    page = (run.folder / "report.html").read_text(encoding="utf-8")
    assert "The report could not show" not in page
    return page


def text_of(markup):
    return html.unescape(re.sub(r"<[^>]*>", "", markup)).strip()


def headline(page):
    return text_of(re.search(r"<h1>(.*?)</h1>", page)[1])


def block(page, id):
    return page.split(f' id="{id}">', 1)[1].split('class="block', 1)[0].split("</section>")[0]


def rows_of(page, id):
    rows = re.findall(r"<tr>(<td.*?)(?=<tr>|</table>)", block(page, id), re.DOTALL)
    return [[text_of(cell) for cell in re.split(r"<td[^>]*>", row)[1:]] for row in rows]


def views_of(page, id):
    payload = json.loads(re.search(r'json">(.*?)</script>', block(page, id))[1])
    if isinstance(payload, str):
        payload = json.loads(gzip.decompress(base64.b64decode(payload)))
    return payload["views"]


def chart_ids(page):
    return re.findall(r'<figure [^>]*id="([^"]+)"', page)


def tour(start=START):
    """Two orders from one compartment and a break, ending at another depot. There are no tanks."""

    def at(*minutes):
        return [start + timedelta(minutes=minute) for minute in minutes]

    one = {"trip_id": "T1"}
    return {
        "delivery_summary": {"cost": [90.0], "driving_cost": 90.0, "delivered_l": 9000.0},
        "trucks": {"truck_id": ["idle", "k1"], "truck_type": "rigid", "depot_id": "west"},
        "trips": one
        | {"truck_id": "k1", "depot_id": "west", "end_depot_id": "east", "length_km": 90.0}
        | {"load_at": at(0), "depart_at": at(30), "return_at": at(255)},
        "trip_legs": one
        | {"seq": [1, 2, 3], "from_site": ["west", "a", "b"], "to_site": ["a", "b", "east"]}
        | {"lane_id": [None, None, "east-b"], "route_id": [None, None, "1"]}
        | {"length_km": [20.0, 30.0, 40.0], "wait_h": [0.0, 0.25, 0.0]}
        | {"depart_at": at(30, 125, 200), "arrive_at": at(60, 180, 255)},
        "route_legs": {"lane_id": "east-b", "route_id": "1", "seq": [1, 2]}
        | {"road_id": ["r1", "r2"], "from_site": ["east", "j"], "to_site": ["j", "b"]},
        "trip_roads": one | {"seq": 2, "step": [2, 1], "road_id": ["r8", "r9"]},
        "drops": one
        | {"seq": [1, 2], "site_id": ["a", "b"], "order_id": ["o1", "o2"], "compartment": "1"}
        | {"product_id": "diesel", "volume_l": [4000.0, 5000.0]}
        | {"arrive_at": at(60, 180), "leave_at": at(80, 200)},
        "driver_breaks": one
        | {"truck_id": "k1", "kind": "road", "starts_at": at(80), "ends_at": at(125)},
        "unserved_orders": {"order_id": ["o3"], "site_id": "c", "product_id": "diesel"}
        | {"volume_l": 2000.0, "unserved_l": 1500.0, "reason": "travel_time"},
    }


def sweeps():
    changes = [-10.0, 12.0, 50.0, -30.0, 1.0, None]
    return {
        "sensitivity": {
            "sweep": ["tyres", "tyres", "km", "km", "fleet", "fleet"],
            "step": ["-10%", "+10%"] * 3,
            "factor": [0.9, 1.1] * 3,
            "measure": "procurement",
            "unit": "EUR",
            "status": ["solved"] * 5 + ["infeasible"],
            "base_value": 1000.0,
            "value": [change and 1000 + change for change in changes],
            "change": changes,
            "change_share": [change and change / 1000 for change in changes],
            "is_effect": [True] * 4 + [False, None],
            "note": [None] * 5 + ["too few trucks"],
        }
    }
