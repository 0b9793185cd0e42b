"""Which stations open and which campaigns are bought."""

import polars as pl

from haulplan.report.blocks import Chart, Section, Table, Tile, View, left_out, table
from haulplan.report.figures import MOST_BARS, PALE, TEAL, axis, bars, named_rows
from haulplan.report.formats import hovers, percent
from haulplan.report.source import Source
from haulplan.text import counted


def openings_section(run: Source) -> Section:
    sites = run.table("siting_sites").sort(~pl.col("is_opened"), "opening_cost", "site_id")
    campaigns = run.table("siting_campaigns")
    weeks = run.table("siting_summary").sort("design", descending=True)
    yearly_cost = float(sites["yearly_cost"].sum()) + float(campaigns["yearly_cost"].sum())
    headline = (
        f"Open {sites['is_opened'].sum():,} of {counted(sites.height, 'candidate station')} "
        f"and buy {counted(int(campaigns['count'].sum()), 'campaign')}, "
        f"for {run.money(yearly_cost)} a year"
    )
    before, after = weeks["service_level"][0], weeks["service_level"][-1]
    tiles = [Tile("Service level", percent(after), f"{percent(before)} before the changes")]
    site_headings = {
        "site_id": "Candidate",
        "region": "Region",
        "is_opened": "Opened",
        "weekly_l": "Sales (l a week)",
        "opening_cost": run.in_money("Cost of opening"),
        "yearly_cost": run.in_money("In the budget", "a year"),
    }
    campaign_headings = {
        "campaign_id": "Campaign",
        "count": "Bought",
        "weekly_l": "Sales moved (l a week)",
        "yearly_cost": run.in_money("Cost", "a year"),
    }
    blocks = [
        _candidates_chart(run, sites, site_headings),
        _weeks_table(run, weeks),
        table("candidates", "Candidate stations", sites, site_headings),
        table("campaigns", "Campaigns", campaigns, campaign_headings),
    ]
    return Section("openings", "Openings", headline, blocks, tiles)


def _candidates_chart(run: Source, sites: pl.DataFrame, headings: dict[str, str]) -> Chart | None:
    if sites.is_empty():
        return None
    shown = sites.head(MOST_BARS).with_row_index("row")
    labels = {name: label for name, label in headings.items() if name != "site_id"}
    traces = []
    for is_opened, name, colour in ((True, "Opened", TEAL), (False, "Passed over", PALE)):
        rows = shown.filter(is_opened=is_opened)
        hover = hovers(rows, "site_id", labels)
        traces.append(bars(rows["opening_cost"], colour, hover, name=name, y=list(rows["row"])))
    layout = named_rows(shown["site_id"]) | {
        "showlegend": True,
        "barmode": "overlay",
        "xaxis": axis(run.in_money("Cost of opening")),
    }
    note = left_out(shown.height, sites.height, "candidates")
    return Chart("opened-sites", "Which candidates open", note, [View(traces)], layout)


def _weeks_table(run: Source, weeks: pl.DataFrame) -> Table | None:
    headings = {
        "design": "Network",
        "service_share": "Service level",
        "cost": run.in_money("Cost"),
        "risk": "Risk (people)",
        "co2_kg": "CO₂ (kg)",
        "trips": "Trips",
        "delivered_l": "Delivered (l)",
        "short_l": "Short (l)",
    }
    rows = weeks.with_columns(pl.col("design").str.to_titlecase(), service_share="service_level")
    note = (
        "The choice weighs cost, risk and CO₂ together, so it need not be the cheapest. Cost has "
        "the week's part of the openings and campaigns; CO₂ has the driving and the products sold."
    )
    return table("typical-week", "A typical week, before and after", rows, headings, note)
