"""Each truck's trips, as its driver takes them along."""

import polars as pl

from haulplan.report.blocks import Sheets, left_out
from haulplan.report.sheets import gather_sheets, within_bytes
from haulplan.report.source import Source
from haulplan.text import counted

_MOST_BYTES = 4_000_000
_HEADINGS = {
    "at": "Time",
    "action": "What",
    "site_id": "Where",
    "product_id": "Product",
    "volume_l": "Litres",
    "detail": "Details, with compartments in brackets",
}


def trip_sheets(run: Source) -> Sheets | None:
    if not run.has("trips"):
        return None
    steps = run.query("trip_steps")
    if run.has("driver_breaks"):
        steps = _with_breaks(steps, run.query("trip_breaks"))
    shown = within_bytes(steps, "trip_id", _MOST_BYTES)
    trips, count = run.table("trips"), shown["trip_id"].n_unique()
    note = "A sheet for each truck; each prints on pages of its own. "
    note += left_out(count, trips.height, "trips", "earliest")
    sheets = gather_sheets(shown, "trip_id", list(_HEADINGS), _subtitles(run, trips, shown))
    return Sheets("trip-sheets", "Trip sheets", note, list(_HEADINGS.values()), sheets)


def _with_breaks(steps: pl.DataFrame, breaks: pl.DataFrame) -> pl.DataFrame:
    """Trips keep their order, and each break takes its place in time within its trip."""
    return (
        pl.concat([steps.with_row_index("row"), breaks], how="diagonal_relaxed")
        .sort(pl.min("row").over("trip_id"), "at", "row", nulls_last=True)
        .drop("row")
    )


def _subtitles(run: Source, trips: pl.DataFrame, shown: pl.DataFrame) -> dict[str, str]:
    trucks = (
        trips.group_by("truck_id")
        .agg(
            pl.sum("length_km"),
            trips=pl.len(),
            listed=pl.col("trip_id").is_in(shown["trip_id"].unique().implode()).sum(),
        )
        .join(run.table("trucks"), on="truck_id")
    )
    return {
        truck["truck_id"]: (
            f"{truck['truck_type']} · {truck['depot_id']} · {counted(truck['trips'], 'trip')}"
            + (
                f", only the first {truck['listed']} here"
                if truck["listed"] < truck["trips"]
                else ""
            )
            + f" · {truck['length_km']:,.0f} km"
        )
        for truck in trucks.iter_rows(named=True)
    }
