"""Pieces of plotly figures, as the plain data that plotly.js takes.

Importing plotly's own Python classes would take longer than the whole report.
"""

from collections.abc import Iterable, Sequence

import numpy as np
import polars as pl

from haulplan.report.blocks import Json

# Told apart with any common colour blindness.
NAVY, SKY, TEAL, AMBER, RED = "#1f4e79", "#7fb2dc", "#1b9382", "#e69f00", "#c0392b"
PLUM, GREY, PALE, INK = "#9a5ba1", "#8794a1", "#c9d1d9", "#1c2733"
SERIES = (NAVY, AMBER, TEAL, PLUM, SKY, "#8c6d31", GREY)

MOST_BARS = 25
MOST_POINTS = 3000
_FRAME_PX = 100


def axis(title: str = "", **options: object) -> Json:
    return {"title": {"text": title}, **options}


def time_axis(time_zone: str) -> Json:
    formats = [
        {"dtickrange": [None, 86_399_999], "value": "%H:%M"},
        {"dtickrange": [86_400_000, None], "value": "%a %-d %b"},
    ]
    return axis(f"Time in {time_zone}", type="date", tickformatstops=formats, fixedrange=False)


def wall_clock(column: str) -> pl.Expr:
    """plotly.js knows no time zones, so it is given what the local clock shows."""
    return pl.col(column).dt.strftime("%Y-%m-%d %H:%M")


def named_rows(labels: Iterable[str], row_px: int = 28, *, is_ruled: bool = False) -> Json:
    """A layout with a row for each label, at y = 0, 1, … from the top.

    On a category axis, plotly would merge equal labels and read some ids as numbers or dates.
    """
    names = list(labels)
    return {
        "height": _FRAME_PX + row_px * max(len(names), 2),
        "yaxis": {
            "tickvals": list(range(len(names))),
            "ticktext": names,
            "range": [len(names) - 0.5, -0.5],
            "showgrid": is_ruled,
        },
    }


def bars(values: Iterable[float | None], colour: object, hover: list[str], **more: object) -> Json:
    """Horizontal bars, by default one on each of `named_rows`."""
    lengths = list(values)
    return {
        "type": "bar",
        "orientation": "h",
        "x": lengths,
        "y": list(range(len(lengths))),
        "marker": {"color": colour},
        "hovertext": hover,
        "hoverinfo": "text",
        "textposition": "outside",
        "cliponaxis": False,
        "constraintext": "none",
        **more,
    }


def points(
    x: Iterable[object], y: Iterable[object], name: str, hover: list[str], **marker: object
) -> Json:
    return {
        "mode": "markers",
        "x": list(x),
        "y": list(y),
        "name": name,
        "marker": {"size": 9, "line": {"color": "white", "width": 0.5}, **marker},
        "hovertext": hover,
        "hoverinfo": "text",
        # Marks on an axis stay whole, but that is slow for many.
        "cliponaxis": len(hover) > 300,
    }


def line(x: Iterable[object], y: Iterable[object], name: str, **style: object) -> Json:
    return {
        "mode": "lines",
        "x": list(x),
        "y": list(y),
        "name": name,
        "line": style,
        "hoverinfo": "skip",
    }


def upright(x: float, colour: str = INK, dash: str = "solid") -> Json:
    """A shape: a line across the whole plot."""
    style = {"color": colour, "width": 1.5, "dash": dash}
    return {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": style}


def histogram(outcomes: Sequence[float], likely: tuple[float, float]) -> Json:
    """The share of outcomes in each bin, paler outside the likely range."""
    counts, edges = np.histogram(outcomes, bins=30)
    middles = (edges[:-1] + edges[1:]) / 2
    return {
        "type": "bar",
        "x": middles.tolist(),
        "y": (counts / len(outcomes)).tolist(),
        "marker": {"color": [SKY if likely[0] <= x <= likely[1] else PALE for x in middles]},
        "hovertemplate": "%{y:.1%} of years near %{x:,.0f}<extra></extra>",
    }
