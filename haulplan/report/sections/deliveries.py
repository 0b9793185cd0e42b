"""The delivery plan: what it achieves, what it leaves short, and how it is driven."""

import polars as pl

from haulplan.report.blocks import Chart, Section, Table, Tile, View, table
from haulplan.report.figures import GREY, TEAL, axis, points
from haulplan.report.formats import amount, hovers
from haulplan.report.sections.gantt import gantt_chart
from haulplan.report.sections.tanks import tanks_chart
from haulplan.report.sections.trip_sheets import trip_sheets
from haulplan.report.source import Source
from haulplan.text import counted


def deliveries_section(run: Source) -> Section:
    plan = run.table("delivery_summary").row(0, named=True)
    trips, shortages = run.table("trips"), run.table("shortages")
    unserved = run.table("unserved_orders") if run.has("unserved_orders") else pl.DataFrame()
    headline = "No deliveries are planned"
    if trips.height:
        headline = (
            f"Deliver {plan['delivered_l']:,.0f} l in {counted(trips.height, 'trip')} "
            f"{_days(trips)}, for {run.money(plan['cost'])}"
        )
    alerts = []
    if shortages.height:
        dry = shortages["dry_at"].count()
        alerts.append(
            f"The plan leaves {counted(shortages.height, 'tank')} short by "
            f"{shortages['short_l'].sum():,.0f} l in all, {dry:,} of them dry."
        )
    if unserved.height:
        alerts.append(
            f"The plan leaves {counted(unserved.height, 'order')} short by "
            f"{unserved['unserved_l'].sum():,.0f} l in all."
        )
    blocks = [
        _shortages_table(shortages),
        _unserved_table(unserved),
        gantt_chart(run),
        tanks_chart(run),
        trip_sheets(run),
        _front_chart(run),
    ]
    tiles = _tiles(run, plan, trips)
    return Section("deliveries", "Deliveries", headline, blocks, tiles, alerts)


def _days(trips: pl.DataFrame) -> str:
    first, last = (f"{at.day} {at:%b}" for at in trips["load_at"].sort().gather([0, -1]))
    return f"on {first}" if first == last else f"from {first} to {last}"


def _tiles(run: Source, plan: dict[str, float], trips: pl.DataFrame) -> list[Tile]:
    tiles = []
    if trips.height:
        trucks = f"{trips['truck_id'].n_unique():,} of {run.table('trucks').height:,}"
        driving = f"{trips['length_km'].sum():,.0f} km for {run.money(plan['driving_cost'])}"
        if round(plan["cost"]) > round(plan["driving_cost"]):
            driving += "; the rest is stock and idle time"
        tiles.append(Tile("Trucks at work", trucks, driving))
    if run.has("tanks"):
        short, dry = run.table("shortages").select(pl.len(), pl.count("dry_at")).row(0)
        note = f"{dry:,} dry" if short else "all stay above safety stock"
        tiles.append(Tile("Tanks short", f"{short:,}", note))
    if plan["risk"]:
        tiles.append(Tile("Risk", amount(plan["risk"]), "people expected to be exposed"))
    return tiles


def _shortages_table(shortages: pl.DataFrame) -> Table | None:
    rows = shortages.sort("dry_at", "short_at", "site_id", nulls_last=True).with_columns(
        pl.col("binding_limit").str.replace_all("_", " ")
    )
    headings = {
        "site_id": "Station",
        "product_id": "Product",
        "short_at": "Short from",
        "dry_at": "Dry from",
        "short_l": "Short (l)",
        "unsold_l": "Sales lost (l)",
        "binding_limit": "What stands in the way",
    }
    return table("shortages", "Tanks left short, most urgent first", rows, headings)


def _unserved_table(unserved: pl.DataFrame) -> Table | None:
    headings = {
        "order_id": "Order",
        "site_id": "Site",
        "product_id": "Product",
        "volume_l": "Ordered (l)",
        "unserved_l": "Not delivered (l)",
        "reason": "What stands in the way",
    }
    rows = unserved.with_columns(pl.col("^reason$").str.replace_all("_", " "))
    return table("unserved-orders", "Orders not served in full", rows, headings)


def _front_chart(run: Source) -> Chart | None:
    plans = run.table("delivery_front").with_columns(name=pl.format("Plan {}", "plan"))
    if plans.height < 2:
        return None
    labels = {"cost": run.in_money("Cost"), "risk": "Risk", "co2_kg": "CO₂ (kg)", "trips": "Trips"}
    traces = []
    for is_chosen, name, colour in ((False, "Other plans", GREY), (True, "This plan", TEAL)):
        rows = plans.filter(is_chosen=is_chosen)
        hover = hovers(rows, "name", labels)
        traces.append(points(rows["cost"], rows["risk"], name, hover, color=colour, size=12))
    layout = {
        "showlegend": True,
        "xaxis": axis(run.in_money("Cost")),
        "yaxis": axis("Risk (people)", exponentformat="none"),
    }
    note = "The plans that no other beats on cost, risk and CO₂ together."
    return Chart("plan-front", "Cost against risk", note, [View(traces)], layout)
