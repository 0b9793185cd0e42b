"""The road network, and what safer routes cost."""

import math

import polars as pl

from haulplan.report.blocks import Chart, Section, Table, Tile, View, left_out, parts_by, table
from haulplan.report.figures import GREY, MOST_POINTS, NAVY, TEAL, axis, points
from haulplan.report.formats import hovers, percent
from haulplan.report.sections.network import network_chart
from haulplan.report.source import Source
from haulplan.text import counted

_MOST_LANES_TO_PICK = 500
_RISK = "Risk is the number of people expected to be exposed by one trip."


def routes_section(run: Source) -> Section:
    routes, safer = run.query("route_options"), run.query("safer_routes")
    headline = (
        f"{counted(routes.height, 'route')} on {counted(routes['lane_id'].n_unique(), 'lane')}"
    )
    tiles = []
    if chosen := safer.filter("is_chosen")["lane_id"].n_unique():
        headline += f"; on {chosen:,} a safer route is chosen over the cheapest"
        most = percent(max(safer.filter("is_chosen")["risk_avoided_share"]))
        tiles.append(Tile("Lanes on a safer route", f"{chosen:,}", f"up to {most} less risk"))
    blocks = [
        network_chart(run),
        _safety_chart(run, safer),
        _lane_chart(run, routes),
        _safety_table(run, safer),
        _routes_table(run, routes),
    ]
    return Section("routes", "Routes and risk", headline, blocks, tiles)


def _safety_headings(run: Source) -> dict[str, str]:
    return {
        "route_id": "Route",
        "is_chosen": "Chosen",
        "extra_cost": run.in_money("Extra cost", "a trip"),
        "extra_cost_share": "Extra cost",
        "risk_avoided_share": "Risk avoided",
        "cost_per_risk_avoided": run.in_money("Price of safety", "a person spared"),
    }


def _safety_chart(run: Source, safer: pl.DataFrame) -> Chart | None:
    if safer.is_empty():
        return None
    shown = safer.gather_every(math.ceil(safer.height / MOST_POINTS))
    # A long way round on a short lane costs many times more, and would crowd the rest to the left.
    is_wide = (shown["extra_cost_share"] > 2).any()
    x_axis = axis("Extra cost", tickformat=",.1~%", rangemode="tozero")
    if is_wide:
        x_axis = axis("Extra cost (log scale)", tickformat=",.1~%", type="log", dtick=1)
    size = 9 if shown.height < 300 else 5
    traces = []
    for is_chosen, label, colour in ((False, "Passed over", GREY), (True, "Chosen", TEAL)):
        rows = shown.filter(is_chosen=is_chosen)
        hover = hovers(rows, "lane_id", _safety_headings(run))
        x, y = rows["extra_cost_share"].clip(0.001 if is_wide else 0), rows["risk_avoided_share"]
        traces.append(points(x, y, label, hover, color=colour, opacity=0.8, size=size))
    layout = {
        "height": 400,
        "showlegend": True,
        "xaxis": x_axis,
        "yaxis": axis("Risk avoided", tickformat=".1~%", rangemode="tozero"),
    }
    note = (
        "Each route that is safer than its lane's cheapest. The top left is safety bought cheaply. "
    )
    note += left_out(shown.height, safer.height, "routes", "sampled")
    return Chart("cost-risk", "Cost against risk", note, [View(traces)], layout, is_half=True)


def _lane_chart(run: Source, routes: pl.DataFrame) -> Chart | None:
    known = routes.drop_nulls(["risk", "cost"])
    choices = known.filter(pl.len().over("lane_id") > 1)
    known = choices if choices.height else known
    if known.is_empty():
        return None
    labels = {"cost": run.in_money("Cost"), "risk": "Risk", "length_km": "km", "hours": "Hours"}
    known = known.with_columns(hover=pl.Series(hovers(known, "route_id", labels)))
    lanes = parts_by(known, "lane_id")
    views = [
        View([_lane_trace(rows, False), _lane_trace(rows, True)], lane_id)
        for lane_id, rows in list(lanes.items())[:_MOST_LANES_TO_PICK]
    ]
    layout = {
        "showlegend": True,
        "xaxis": axis(run.in_money("Cost of km and tolls", "a trip")),
        "yaxis": axis("Risk (people a trip)", rangemode="tozero", exponentformat="none"),
    }
    note = f"{_RISK} {left_out(len(views), len(lanes), 'lanes', 'riskiest')}"
    return Chart("lane-routes", "One lane's routes", note, views, layout, "Lane", is_half=True)


def _lane_trace(routes: pl.DataFrame, is_chosen: bool) -> dict[str, object]:
    rows = routes.filter(routes["is_chosen"] == is_chosen)
    label, colour = ("Chosen", TEAL) if is_chosen else ("Passed over", GREY)
    trace = points(rows["cost"], rows["risk"], label, list(rows["hover"]), color=colour, size=13)
    return trace | {
        "mode": "markers+text",
        "text": list(rows["route_id"]),
        "textposition": "top center",
        "textfont": {"color": NAVY},
    }


def _safety_table(run: Source, safer: pl.DataFrame) -> Table | None:
    headings = {"lane_id": "Lane"} | _safety_headings(run)
    note = "Against the lane's cheapest route, as means over truck types and products."
    return table("price-of-safety", "The price of safety", safer, headings, note)


def _routes_table(run: Source, routes: pl.DataFrame) -> Table | None:
    headings = {
        "lane_id": "Lane",
        "route_id": "Route",
        "length_km": "km",
        "hours": "Hours",
        "toll": run.in_money("Tolls"),
        "risk": "Risk (people a trip)",
        "riskiest_road_id": "Riskiest road",
        "risk_share": "Its part of the risk",
    }
    chosen = routes.filter("is_chosen")
    return table("chosen-routes", "Chosen routes, riskiest first", chosen, headings)
