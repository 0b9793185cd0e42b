"""What each truck does when."""

from datetime import date, timedelta

import polars as pl

from haulplan.report.blocks import Chart, View, left_out, parts_by
from haulplan.report.figures import (
    AMBER,
    NAVY,
    PALE,
    PLUM,
    SKY,
    TEAL,
    bars,
    named_rows,
    time_axis,
    wall_clock,
)
from haulplan.report.formats import hovers
from haulplan.report.source import Source

_TRUCKS_PER_VIEW = 30
_MOST_SPANS = 100_000
_MOST_DAY_BUTTONS = 15
_ACTIVITIES = {
    "Loading": AMBER,
    "Driving loaded": NAVY,
    "At a stop": TEAL,
    "Driving empty": PALE,
    "Waiting": SKY,
    "Break": PLUM,
}


def gantt_chart(run: Source) -> Chart | None:
    if not run.has("trips"):
        return None
    spans = run.query("truck_spans")
    if run.has("driver_breaks"):
        breaks = run.table("driver_breaks").with_columns(activity=pl.lit("Break"), place="kind")
        spans = pl.concat([spans, breaks.select(spans.columns)]).sort("starts_at", "truck_id")
    shown = _drawable(spans.head(_MOST_SPANS))
    trucks = run.table("trucks").sort("depot_id", "truck_id")
    views = [_view(label, page, shown) for label, page in _pages(trucks).items()]
    layout = {
        "showlegend": True,
        "barmode": "overlay",
        "bargap": 0.3,
        "xaxis": time_axis(run.time_zone),
    }
    note = "Pick a day, or drag across the chart, to look closer. "
    note += left_out(shown.height, spans.height, "bars", "earliest")
    return Chart("gantt", "Trucks", note, views, layout, "Depot", _zooms(shown))


def _drawable(spans: pl.DataFrame) -> pl.DataFrame:
    labels = {"trip_id": "Trip", "place": "Where", "starts_at": "From", "ends_at": "Until"}
    named = spans.with_columns(name=pl.format("{}: {}", "truck_id", "activity"))
    start, end = (pl.col(name).dt.replace_time_zone(None) for name in ("starts_at", "ends_at"))
    return spans.with_columns(
        hover=pl.Series(hovers(named, "name", labels), dtype=pl.String),
        start=wall_clock("starts_at"),
        # Measured on the local clock, like the axis; a bar may not run back when the clock does.
        length_ms=(end - start).dt.total_milliseconds().clip(60_000),
    )


def _pages(trucks: pl.DataFrame) -> dict[str, pl.DataFrame]:
    """A small fleet is seen whole, and any fleet depot by depot."""
    depots = parts_by(trucks, "depot_id")
    pages = {"All depots": trucks} if len(depots) > 1 and trucks.height <= _TRUCKS_PER_VIEW else {}
    for depot_id, fleet in depots.items():
        for first in range(0, fleet.height, _TRUCKS_PER_VIEW):
            page = fleet.slice(first, _TRUCKS_PER_VIEW)
            part = f", trucks {first + 1} to {first + page.height} of {fleet.height}"
            pages[depot_id + (part if page.height < fleet.height else "")] = page
    return pages


def _view(label: str, trucks: pl.DataFrame, spans: pl.DataFrame) -> View:
    rows = trucks.select("truck_id").with_row_index("row")
    activities = parts_by(spans.join(rows, on="truck_id", maintain_order="left"), "activity")
    traces = [
        bars(part["length_ms"], colour, list(part["hover"]), name=name)
        | {"base": list(part["start"]), "y": list(part["row"])}
        for name, colour in _ACTIVITIES.items()
        if (part := activities.get(name)) is not None
    ]
    return View(traces, label, named_rows(trucks["truck_id"], row_px=24))


def _zooms(spans: pl.DataFrame) -> list[tuple[str, str, str]]:
    if spans.is_empty():
        return []
    first: date = spans["starts_at"].dt.date().sort()[0]
    last: date = max(first, (spans["ends_at"] - timedelta(minutes=1)).dt.date().sort()[-1])
    one_day = timedelta(days=1)
    days = [first + n * one_day for n in range(min((last - first).days + 1, _MOST_DAY_BUTTONS))]
    whole = ("Whole plan", str(first), str(last + one_day))
    return [whole, *((f"{day:%a} {day.day}", str(day), str(day + one_day)) for day in days)]
