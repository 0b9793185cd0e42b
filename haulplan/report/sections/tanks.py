"""The level in each tank over the plan."""

from itertools import groupby
from operator import itemgetter
from typing import Any

import polars as pl

from haulplan.report.blocks import Chart, Json, View, left_out
from haulplan.report.figures import SERIES, axis, line, time_axis, wall_clock
from haulplan.report.source import Source

_MOST_POINTS = 400_000
_HOVER = "%{y:,.0f} l on %{x|%a %-d %b %H:%M}"


def tanks_chart(run: Source) -> Chart | None:
    if not run.has("tank_levels"):
        return None
    tanks = (
        run.query("tank_curves")
        .group_by("site_id", "product_id", maintain_order=True)
        .agg(pl.first("capacity_l", "safety_l", "is_short"), "level_l", at=wall_clock("at"))
    )
    shown = tanks.with_columns(so_far=pl.col("at").list.len().cum_sum().shift(fill_value=0)).filter(
        pl.min("so_far").over("site_id") < _MOST_POINTS
    )
    products = tanks["product_id"].unique().sort()
    colours = {product: SERIES[n % len(SERIES)] for n, product in enumerate(products)}
    views = [
        _view(site_id, list(its_tanks), colours)
        for site_id, its_tanks in groupby(shown.iter_rows(named=True), itemgetter("site_id"))
    ]
    layout = {
        "height": 380,
        "showlegend": True,
        "hoverlabel": {"namelength": -1},
        "xaxis": time_axis(run.time_zone),
        "yaxis": axis("Stock (l)", rangemode="tozero", tickformat=",.0f"),
    }
    note = (
        "Dashed lines are safety stocks, and dotted ones capacities. "
        "Stations that are short, or come closest, are listed first. "
    )
    note += left_out(len(views), tanks["site_id"].n_unique(), "stations")
    return Chart("tank-levels", "Tank levels", note, views, layout, picker="Station")


def _view(site_id: str, tanks: list[dict[str, Any]], colours: dict[str, str]) -> View:
    traces: list[Json] = []
    for tank in tanks:
        name, colour = tank["product_id"], colours[tank["product_id"]]
        group = {"legendgroup": str(len(traces))}
        level = line(tank["at"], tank["level_l"], name, color=colour, width=2.2)
        traces.append(level | group | {"hoverinfo": "all", "hovertemplate": _HOVER})
        ends = (tank["at"][0], tank["at"][-1])
        for limit, dash in (("safety_l", "dash"), ("capacity_l", "dot")):
            limit_line = line(ends, [tank[limit]] * 2, name, color=colour, width=1, dash=dash)
            traces.append(limit_line | group | {"showlegend": False})
    is_short = any(tank["is_short"] for tank in tanks)
    return View(traces, site_id + (" (short)" if is_short else ""))
