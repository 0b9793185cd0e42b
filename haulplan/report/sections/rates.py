"""Should-cost rates beside what is paid and bid, and what they are made of."""

import polars as pl

from haulplan.report.blocks import Chart, Section, Table, Tile, View, parts_by, table
from haulplan.report.figures import (
    AMBER,
    GREY,
    MOST_BARS,
    MOST_POINTS,
    NAVY,
    PLUM,
    TEAL,
    axis,
    bars,
    named_rows,
    points,
    upright,
)
from haulplan.report.formats import cells, hovers, percent
from haulplan.report.source import Source
from haulplan.text import counted

_COMPARED = {
    "current_change": ("Current rate", AMBER, "circle"),
    "linear_change": ("Linear tariff", GREY, "square"),
    "stepped_change": ("Stepped tariff", PLUM, "triangle-up"),
    "bid_change": ("Lowest bid", TEAL, "diamond"),
}
_COST_NAMES = {
    "capital": "Buying the truck",
    "standing": "Standing costs",
    "other": "Other running costs",
    "hazard": "Hazardous cargo",
    "handling": "Loading, unloading",
    "toll": "Tolls",
    "insurance": "Cargo insurance",
    "surcharge": "Tax and commission",
    "adjustment": "Adjustments",
}


def rates_section(run: Source) -> Section:
    rates = run.query("lane_rates")
    lanes = rates["lane_id"].n_unique()
    headline = f"Should-cost rates for {counted(lanes, 'lane')}"
    tiles = [Tile("Lanes priced", f"{lanes:,}", "on their chosen routes")]
    current = run.table("rate_comparison").filter(basis="current").drop_nulls()
    if count := int(current["rates"].sum()):
        change = float((current["mean_difference_share"] * current["rates"]).sum()) / count
        headline += f" lie {_offset(change)} current rates on average"
        # The plain mean counts a lane with no traffic as much as the busiest.
        if (weighted := run.query("budget_against_current").item()) is not None:
            headline += f", and {_offset(weighted)} them on the loads in the budget"
    blocks = [
        _comparison_chart(rates),
        _distance_chart(run, rates),
        _make_up_chart(run),
        _rates_table(run, rates),
    ]
    return Section("rates", "Rates", headline, blocks, tiles)


def _offset(change: float) -> str:
    return f"{percent(abs(change))} {'below' if change < 0 else 'above'}"


def _comparison_chart(rates: pl.DataFrame) -> Chart | None:
    compared = rates.filter(pl.any_horizontal(pl.col(*_COMPARED).is_not_null()))
    views = []
    for truck_type, lanes in parts_by(compared, "truck_type").items():
        shown = lanes.head(MOST_BARS)
        hover = hovers(shown, "lane_id", {name: style[0] for name, style in _COMPARED.items()})
        traces = [
            points(shown[name], range(shown.height), label, hover, color=colour, symbol=symbol)
            for name, (label, colour, symbol) in _COMPARED.items()
            if shown[name].count()
        ]
        label = f"{truck_type}: {shown.height:,} of {counted(lanes.height, 'lane')}"
        views.append(View(traces, label, named_rows(shown["lane_id"], 20, is_ruled=True)))
    if not views:
        return None
    layout = {
        "showlegend": True,
        "xaxis": axis("Against should-cost", tickformat="+.0%", rangemode="tozero"),
        "shapes": [upright(0, NAVY)],
    }
    note = (
        "The line is the should-cost of a trip; marks to its right pay the haulier more. "
        f"At most {MOST_BARS} lanes are shown, those with the largest budget first."
    )
    title = "Current rates, tariffs and bids against should-cost"
    return Chart("rate-comparison", title, note, views, layout, picker="Truck type")


def _distance_chart(run: Source, rates: pl.DataFrame) -> Chart:
    views = []
    for truck_type, lanes in parts_by(rates, "truck_type").items():
        shown = lanes.head(MOST_POINTS).with_columns(
            current=pl.col("trip_cost") * (1 + pl.col("current_change"))
        )
        series = {
            "trip_cost": ("Should-cost", NAVY, "circle"),
            "current": _COMPARED["current_change"],
            "lowest_price": _COMPARED["bid_change"],
        }
        labels = {"length_km": "km"} | {name: style[0] for name, style in series.items()}
        traces = []
        for name, (label, colour, symbol) in series.items():
            if (known := shown.drop_nulls(name)).height:
                hover = hovers(known, "lane_id", labels)
                style = {"color": colour, "symbol": symbol, "size": 7, "opacity": 0.85}
                traces.append(points(known["length_km"], known[name], label, hover, **style))
        cut = f": the largest {shown.height:,} of {lanes.height:,} lanes"
        views.append(View(traces, truck_type + (cut if shown.height < lanes.height else "")))
    layout = {
        "height": 420,
        "showlegend": True,
        "xaxis": axis("Length of the route (km)", rangemode="tozero"),
        "yaxis": axis(run.in_money("A trip"), rangemode="tozero"),
    }
    note = "A mark for each lane, averaged over products and months."
    return Chart("rate-distance", "Rates by distance", note, views, layout, "Truck type", (), True)


def _make_up_chart(run: Source) -> Chart | None:
    views = []
    for truck_type, items in parts_by(run.query("cost_make_up"), "truck_type").items():
        items = items.with_columns(
            pl.col("item").replace_strict(_COST_NAMES, default=pl.col("item").str.to_titlecase())
        )
        hover = hovers(items, "item", {"cost": run.in_money("Cost"), "cost_share": "Share"})
        trace = bars(items["cost"], NAVY, hover, text=cells(items["cost_share"]))
        label = "The procurement budget" if truck_type is None else f"A mean trip of {truck_type}"
        views.append(View([trace], label, named_rows(items["item"], row_px=25)))
    layout = {"xaxis": axis(run.in_money("Cost")), "margin": {"r": 44}}
    note = "Standing costs are those that the truck has whether or not it moves."
    chart = Chart("cost-make-up", "What the cost is made of", note, views, layout, is_half=True)
    return chart if views else None


def _rates_table(run: Source, rates: pl.DataFrame) -> Table | None:
    headings = {
        "lane_id": "Lane",
        "truck_type": "Truck type",
        "length_km": "km",
        "trip_cost": run.in_money("Should-cost", "a trip"),
        "rate_per_l": run.in_money("Rate", "per l"),
        "rate_per_t_km": run.in_money("Rate", "per t·km"),
    } | {name: label for name, (label, _, _) in _COMPARED.items()}
    note = "Means over products and months, largest budget first. Percentages are on should-cost"
    note += ", for a bid that of the tendered loads." if rates["bid_change"].count() else "."
    return table("lane-rates", "Rates by lane", rates, headings, note)
