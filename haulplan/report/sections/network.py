"""The network map. It is drawn from the run's own sites, since map tiles would need a network."""

import math

import numpy as np
import polars as pl

from haulplan.report.blocks import Chart, Json, View, left_out
from haulplan.report.figures import GREY, INK, MOST_POINTS, NAVY, PALE, TEAL, line, points
from haulplan.report.formats import amount, hovers, number
from haulplan.report.source import Source

_MOST_ROADS = 20_000
_MOST_SITES = 10_000
_MOST_NAMED = 30
_RISK_COLOURS = ("#f3d58a", "#f0a73c", "#d9582b", "#8f1d21")
_SITE_STYLES = {
    "site": ("Site", "circle", 7, NAVY),
    "station": ("Station", "circle", 5, "#5f7d9b"),
    "customer": ("Customer", "circle-open", 6, "#5f7d9b"),
    "depot": ("Depot", "square", 10, NAVY),
    "port": ("Port", "triangle-up", 12, INK),
    "refinery": ("Refinery", "diamond", 12, INK),
    "opened": ("To open", "star", 15, TEAL),
}
_TERMINALS = ("depot", "port", "refinery")


def network_chart(run: Source) -> Chart | None:
    roads, sites = run.query("map_roads"), run.query("map_sites")
    if roads.is_empty():
        return None
    places = _projected(sites.drop_nulls(["latitude", "longitude"]))
    placed = _with_ends(roads, places)
    is_map = 2 * placed.height >= roads.height
    if is_map:
        note = "North is up, and roads are drawn straight. "
        if unplaced := roads.height - placed.height:
            note += f"{unplaced:,} of {roads.height:,} roads are left out for want of coordinates. "
    else:
        from haulplan.report.schematic import schematic_places  # SciPy is slow to import.

        places = sites.join(schematic_places(roads), on="site_id", maintain_order="left")
        placed = _with_ends(roads, places)
        note = "A schematic, laid out from the distances: sites lack latitude and longitude. "
    shown, marked = placed.head(_MOST_ROADS), places.filter(pl.col("kind") != "junction")
    note += (
        "Colour is risk in the road's worst shift: people exposed per million km driven. "
        if shown["risk_per_km"].count()
        else "No road's risk is known. "
    )
    note += left_out(shown.height, placed.height, "roads", "riskiest")
    note += " " + left_out(_MOST_SITES, marked.height, "sites")
    if shown.height > MOST_POINTS:
        note += f" Only the riskiest {MOST_POINTS:,} roads are named when pointed at."
    free = {"visible": False, "fixedrange": False}
    layout = {
        "height": 620 if places.height > 10 else 320,
        "showlegend": True,
        "xaxis": free,
        "yaxis": free | {"scaleanchor": "x"},
    }
    traces = [*_road_traces(shown), *_site_traces(marked.head(_MOST_SITES))]
    return Chart("network-map", "The network and its risk", note, [View(traces)], layout)


def _projected(sites: pl.DataFrame) -> pl.DataFrame:
    """Degrees east are shrunk to their length at the middle latitude."""
    east = sites["longitude"].to_numpy()
    if east.size and np.ptp(east % 360) < np.ptp(east) - 1e-6:
        east = east % 360  # The network lies across the date line.
    middle = float(np.mean(sites["latitude"].to_numpy())) if east.size else 0.0
    return sites.with_columns(x=east * math.cos(math.radians(middle)), y="latitude")


def _with_ends(roads: pl.DataFrame, places: pl.DataFrame) -> pl.DataFrame:
    for end in ("from", "to"):
        ends = places.select(
            pl.col("site_id").alias(f"{end}_site"), pl.col("x", "y").round(5).name.prefix(f"{end}_")
        )
        roads = roads.join(ends, on=f"{end}_site", maintain_order="left")
    return roads


def _road_traces(roads: pl.DataFrame) -> list[Json]:
    roads = roads.with_columns(per_million=pl.col("risk_per_km") * 1e6)
    usable = roads.filter("is_open")
    traces = [
        _segments(roads.filter(~pl.col("is_open")), "Closed to tankers", GREY, 1.2, "dot"),
        _segments(usable.filter(pl.col("per_million").is_null()), "Risk unknown", PALE, 2),
    ]
    if (known := usable.drop_nulls("per_million")).height:
        risks = known["per_million"].to_numpy()
        # Risk is very skewed, so the darkest colour is kept for the worst twentieth.
        limits = np.quantile(risks, (0.5, 0.8, 0.95, 1))
        bands = np.searchsorted(limits, risks)
        thinning = 1 if known.height < 1000 else 0.5
        for band, colour in enumerate(_RISK_COLOURS):
            name, width = f"Risk up to {_roughly(limits[band])}", (2 + band) * thinning
            traces.append(_segments(known.filter(bands == band), name, colour, width))
    # plotly shows hover text only at points, so each road gets an unseen one at its middle.
    told = roads.head(MOST_POINTS)
    labels = {"from_site": "From", "to_site": "To", "length_km": "km", "per_million": "Risk"}
    x, y = (((told[f"from_{c}"] + told[f"to_{c}"]) / 2).round(5) for c in "xy")
    middles = points(x, y, "", hovers(told, "road_id", labels), opacity=0)
    return [trace for trace in traces if trace["x"]] + [middles | {"showlegend": False}]


def _roughly(risk: float) -> str:
    return number(risk) if risk >= 10 else amount(risk)


def _segments(
    roads: pl.DataFrame, name: str, colour: str, width: float, dash: str = "solid"
) -> Json:
    """One trace for many roads: a gap lifts the pen."""
    x, y = (
        [value for ends in roads.select(f"from_{c}", f"to_{c}").rows() for value in (*ends, None)]
        for c in "xy"
    )
    return line(x, y, name, color=colour, width=width, dash=dash)


def _site_traces(sites: pl.DataFrame) -> list[Json]:
    is_few = sites.height <= _MOST_NAMED
    has_few_terminals = sites["kind"].is_in(_TERMINALS).sum() <= _MOST_NAMED
    traces = []
    for kind, (name, symbol, size, colour) in _SITE_STYLES.items():
        if (rows := sites.filter(kind=kind)).is_empty():
            continue
        hover = hovers(rows, "site_id", {"region": "Region"})
        x, y = rows["x"].round(5), rows["y"].round(5)
        size = size if rows.height < 500 else 3
        trace = points(x, y, name, hover, symbol=symbol, size=size, color=colour)
        trace["cliponaxis"] = True
        if is_few or (kind in _TERMINALS and has_few_terminals):
            trace |= {"mode": "markers+text", "text": rows["site_id"].to_list()}
            trace |= {"textposition": "top center", "textfont": {"size": 11, "shadow": "auto"}}
        traces.append(trace)
    return traces
