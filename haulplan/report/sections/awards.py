"""The tender: who carries what, and at what price."""

import polars as pl

from haulplan.report.blocks import Chart, Section, Table, Tile, View, left_out, table
from haulplan.report.figures import MOST_BARS, NAVY, SKY, axis, bars, named_rows
from haulplan.report.formats import hovers
from haulplan.report.source import Source
from haulplan.text import counted

_PLANS = {"nominal": ("Expected demand", NAVY), "robust": ("Uncertain demand", SKY)}


def awards_section(run: Source) -> Section:
    plans = (
        run.table("carrier_summary")
        .join(run.table("carrier_trials"), on="plan", how="left")
        .rename({"shortfall_frequency": "shortfall_share"})
        .sort("plan")
    )
    first = plans.row(0, named=True)
    headline = (
        f"The {first['plan']} award goes to {counted(first['carriers'], 'carrier')} "
        f"for {run.money(first['cost'])}"
    )
    tiles = [
        Tile(f"{plan.capitalize()} award", run.money(cost), f"for {_PLANS[plan][0].lower()}")
        for plan, cost in plans.select("plan", "cost").iter_rows()
    ]
    awards = run.query("awards")
    blocks = [
        _carriers_chart(run, awards),
        _plans_table(run, plans),
        _awards_table(run, awards),
        _negotiation_table(run),
    ]
    return Section("awards", "Awards", headline, blocks, tiles)


def _carriers_chart(run: Source, awards: pl.DataFrame) -> Chart | None:
    if awards.is_empty():
        return None
    totals = awards.group_by("plan", "carrier_id").agg(
        pl.sum("quantity_t", "trips", "cost"), lanes=pl.n_unique("lane_id")
    )
    carriers = totals.sort("plan", -pl.col("quantity_t"), "carrier_id").select(
        pl.col("carrier_id").unique(maintain_order=True)
    )
    shown = carriers.head(MOST_BARS)
    labels = {"plan": "Plan", "quantity_t": "Tonnes", "trips": "Trips", "lanes": "Lanes"}
    traces = []
    for plan, (meaning, colour) in _PLANS.items():
        rows = shown.join(totals.filter(plan=plan), "carrier_id", "left", maintain_order="left")
        if rows["plan"].count():
            hover = hovers(rows, "carrier_id", labels | {"cost": run.in_money("Paid")})
            name = f"{plan.capitalize()}: {meaning.lower()}"
            traces.append(bars(rows["quantity_t"], colour, hover, name=name))
    layout = named_rows(shown["carrier_id"], 38) | {"showlegend": True, "xaxis": axis("Tonnes")}
    note = "The two plans are alternatives. "
    note += left_out(shown.height, carriers.height, "carriers", "largest")
    return Chart("carrier-awards", "Tonnes awarded to each carrier", note, [View(traces)], layout)


def _plans_table(run: Source, plans: pl.DataFrame) -> Table | None:
    money = {
        "freight_cost": "Freight",
        "discount": "Less discounts",
        "fixed_cost": "Fixed",
        "spot_cost": "Spot",
        "loss_cost": "Losses",
        "cost": "Cost",
    }
    headings = (
        {"plan": "Plan", "carriers": "Carriers"}
        | {name: run.in_money(label) for name, label in money.items()}
        | {"shortfall_share": "Needs that fall short", "mean_shortfall_t": "Mean shortfall (t)"}
    )
    note = "Shortfalls come from trying both plans on the same draws of demand."
    if run.has("budget_awarded"):
        note += " Procurement at awarded prices leaves out losses, and is for the budget's litres."
    return table("award-plans", "What each plan costs", plans, headings, note)


def _awards_table(run: Source, awards: pl.DataFrame) -> Table | None:
    headings = {
        "plan": "Plan",
        "lane_id": "Lane",
        "carrier_id": "Carrier",
        "truck_type": "Truck type",
        "trips": "Trips",
        "quantity_t": "Tonnes",
        "cost": run.in_money("Paid"),
        "backup_carrier_id": "Backup",
    }
    note = "Paid is freight less discounts, with its part of the carrier's fixed cost."
    return table("lane-awards", "Awards by lane", awards, headings, note)


def _negotiation_table(run: Source) -> Table | None:
    bids = (
        run.table("carrier_negotiation")
        .rename({"markup_share": "markup_change"})
        .sort("possible_saving", descending=True, nulls_last=True, maintain_order=True)
    )
    headings = {
        "lane_id": "Lane",
        "carrier_id": "Carrier",
        "truck_type": "Truck type",
        "price_per_trip": run.in_money("Bid", "a trip"),
        "should_cost": run.in_money("Should-cost", "a trip"),
        "markup_change": "Markup",
        "awarded_trips": "Trips won",
        "possible_saving": run.in_money("To negotiate"),
    }
    note = "To negotiate is what the nominal plan would save if the bid came down to should-cost."
    return table("bids", "Bids", bids, headings, note if bids["should_cost"].count() else "")
