"""Long loops: the fuel along each, and where to buy it."""

import polars as pl

from haulplan.report.blocks import (
    Chart,
    Section,
    Sheets,
    Table,
    Tile,
    View,
    left_out,
    parts_by,
    table,
)
from haulplan.report.figures import AMBER, GREY, NAVY, RED, axis, line, points
from haulplan.report.formats import hovers
from haulplan.report.sheets import gather_sheets, within_bytes
from haulplan.report.source import Source
from haulplan.text import counted

_MOST_LOOPS_DRAWN = 2000
_MOST_SHEET_BYTES = 1_000_000
_HEADINGS = {
    "km": "At km",
    "action": "What",
    "place": "Where",
    "arrival_fuel_l": "In the tank (l)",
    "bought_l": "Buy (l)",
    "detail": "Details",
}


def loops_section(run: Source) -> Section:
    loops, steps = run.table("loop_costs").sort("loop_id"), run.query("loop_steps")
    headline = (
        f"Fuel, stops and tolls on {counted(loops.height, 'loop')} cost "
        f"{run.money(float(loops['total_cost'].sum()))}"
    )
    tiles = []
    if loops["saving"].count():
        saving = run.money(float(loops["saving"].sum()))
        tiles.append(Tile("Saved on refuelling", saving, "against filling up when low"))
    stops = counted(int(loops["stops"].sum()), "stop")
    tiles.append(Tile("Fuel to buy", f"{loops['bought_l'].sum():,.0f} l", f"at {stops}"))
    blocks = [_fuel_chart(run, steps), _loops_table(run, loops), _fuel_sheets(steps, loops)]
    return Section("loops", "Refuelling", headline, blocks, tiles)


def _fuel_chart(run: Source, steps: pl.DataFrame) -> Chart:
    labels = {
        "at_km": "At km",
        "arrival_fuel_l": "Arrives with (l)",
        "bought_l": "Buys (l)",
        "net_price_per_l": run.in_money("Net price", "per l"),
    }
    loops = parts_by(steps.with_columns(hover=pl.Series(hovers(steps, "place", labels))), "sheet")
    views = [_view(loop_id, rows) for loop_id, rows in list(loops.items())[:_MOST_LOOPS_DRAWN]]
    layout = {
        "showlegend": True,
        "xaxis": axis("Distance along the loop (km)"),
        "yaxis": axis("Fuel in the tank (l)", rangemode="tozero"),
    }
    note = "Exact at each pump and at the end of each section, and drawn straight in between. "
    note += left_out(len(views), len(loops), "loops")
    return Chart("loop-fuel", "Fuel along the loop", note, views, layout, picker="Loop")


def _view(loop_id: str, rows: pl.DataFrame) -> View:
    steps = rows.to_dicts()
    corners = [
        (round(step["at_km"], 1), round(step["arrival_fuel_l"] + bought_l, 1))
        for step in steps
        for bought_l in dict.fromkeys((0, step["bought_l"] or 0))
    ]
    km, fuel_l = zip(*corners, strict=True)
    pumps = [step for step in steps if step["bought_l"] is not None]
    ends = (0, km[-1])
    traces = [
        line(km, fuel_l, "Fuel", color=NAVY, width=2.2),
        points(
            (pump["at_km"] for pump in pumps),
            (pump["arrival_fuel_l"] for pump in pumps),
            "Stop at a pump",
            [pump["hover"] for pump in pumps],
            color=AMBER,
            size=11,
        ),
        line(ends, [steps[0]["reserve_l"]] * 2, "Reserve", color=RED, width=1, dash="dash"),
        line(ends, [steps[0]["tank_l"]] * 2, "Full tank", color=GREY, width=1, dash="dot"),
    ]
    return View(traces, loop_id)


def _loops_table(run: Source, loops: pl.DataFrame) -> Table | None:
    headings = {
        "loop_id": "Loop",
        "truck_type": "Truck type",
        "length_km": "km",
        "hours": "Hours",
        "stops": "Stops",
        "bought_l": "Bought (l)",
        "total_cost": run.in_money("Fuel, stops and tolls"),
        "saving": run.in_money("Saving"),
        "prime_cost": run.in_money("Prime cost"),
    }
    note = "The saving is against a driver who fills up when low. Prime cost adds wages and wear."
    return table("loop-costs", "Loops", loops, headings, note)


def _fuel_sheets(steps: pl.DataFrame, loops: pl.DataFrame) -> Sheets:
    rows = steps.with_columns(
        # Rounding up keeps the driver above the reserve.
        pl.col("bought_l").round(4).ceil(),
        km=pl.col("at_km").round().cast(pl.Int64),
    ).select("sheet", *_HEADINGS)
    subtitles = {
        loop_id: f"{truck_type} · {length_km:,.0f} km · {counted(stops, 'stop')}"
        for loop_id, truck_type, length_km, stops in loops.select(
            "loop_id", "truck_type", "length_km", "stops"
        ).iter_rows()
    }
    shown = within_bytes(rows, "sheet", _MOST_SHEET_BYTES)
    sheets = gather_sheets(shown, "sheet", list(_HEADINGS), subtitles)
    note = "A sheet for each loop. " + left_out(len(sheets), loops.height, "loops")
    return Sheets("fuel-sheets", "Fuel sheets", note, list(_HEADINGS.values()), sheets)
