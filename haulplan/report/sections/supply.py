"""The least-cost flows through the supply network."""

from haulplan.report.blocks import Section, Tile, table
from haulplan.report.formats import amount, percent
from haulplan.report.sections.spread import spread_chart
from haulplan.report.source import Source


def supply_section(run: Source) -> Section:
    summary = run.table("supply_summary").row(0, named=True)
    headline = f"The least-cost supply plan costs {run.money(summary['plan_cost'])}"
    if run.has("budget"):
        headline += "; it moves the same fuel as procurement, so it is not added to the budget"
    likely = f"{amount(summary['p05'])} – {amount(summary['p95'])}"
    tiles = [Tile(run.in_money("Likely cost of supply"), likely, "nine years in ten, P5 to P95")]
    alerts = []
    if short := summary["shortage_share"]:
        alerts.append(f"The supply network cannot meet demand in {percent(short)} of its draws.")
    flows = run.table("supply_flows").sort("cost", descending=True, maintain_order=True)
    headings = {
        "from_site": "From",
        "to_site": "To",
        "product_id": "Product",
        "volume_l": "Volume (l)",
        "cost": run.in_money("Cost"),
    }
    outcomes = run.table("supply_replications")["total_cost"]
    title, planned = "The cost of supply, replanned for each draw", ("Plan", summary["plan_cost"])
    blocks = [
        spread_chart(run, "supply-range", title, outcomes, summary, planned),
        table("supply-flows", "Flows, dearest first", flows, headings),
    ]
    return Section("supply", "Supply", headline, blocks, tiles, alerts)
