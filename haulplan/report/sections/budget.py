"""The budget, its range, and where the money goes."""

import calendar
from collections.abc import Iterator

import polars as pl

from haulplan.report.blocks import Block, Chart, Section, Table, Tile, View, left_out, table
from haulplan.report.figures import NAVY, PALE, axis, bars, named_rows
from haulplan.report.formats import amount, hovers, percent
from haulplan.report.sections.bridge import bridge_blocks
from haulplan.report.sections.spread import spread_chart
from haulplan.report.source import Source

_MOST_REGIONS = 12
_YEARS = (("last_year_cost", "Last year", PALE), ("cost", "Next year", NAVY))


def budget_section(run: Source) -> Section:
    budget = run.table("budget")
    total = _summed(budget.with_columns(line=pl.lit("total")), "line").row(0, named=True)
    headline = f"Next year's transport budget is {run.money(total['cost'])}"
    if (change := total["cost_change"]) is not None:
        headline += f", {percent(abs(change))} {'below' if change < 0 else 'above'} last year"
    alerts = []
    if unpriced_l := total["unpriced_volume_l"]:
        alerts.append(
            f"{unpriced_l:,.0f} l of last year's shipments have no paid_cost, so last year's spend "
            "is not wholly known and no percentage change is given."
        )
    waterfall, steps = bridge_blocks(run, total["last_year_cost"], total["cost"]) or (None, None)
    blocks: list[Block | None] = [
        waterfall,
        _range_chart(run),
        _lines_table(run, budget, total),
        steps,
        _range_table(run),
        _months_chart(run, budget),
        _regions_chart(run, budget),
    ]
    return Section("budget", "Budget", headline, blocks, list(_tiles(run, total)), alerts)


def _summed(budget: pl.DataFrame, key: str) -> pl.DataFrame:
    last_year = pl.col("last_year_cost")
    # A change against part of last year's bill would look like a rise.
    is_known = (last_year > 0) & (pl.col("unpriced_volume_l") == 0)
    return (
        budget.group_by(key)
        .agg(pl.sum("cost", "last_year_cost", "unpriced_volume_l"))
        .with_columns(cost_change=pl.when(is_known).then(pl.col("cost") / last_year - 1))
        .sort("cost", key, descending=[True, False])
    )


def _tiles(run: Source, total: dict[str, float]) -> Iterator[Tile]:
    if last_year := total["last_year_cost"]:
        note = "as far as it is known" if total["unpriced_volume_l"] else "what was paid"
        yield Tile("Last year", run.money(last_year), note)
    for spread in run.table("budget_range").filter(line="total").iter_rows(named=True):
        likely = f"{amount(spread['p05'])} – {amount(spread['p95'])}"
        yield Tile(run.in_money("Likely range"), likely, "nine years in ten, P5 to P95")
        sure = f"to add for {100 * spread['confidence']:g}% confidence"
        yield Tile("Contingency", run.money(spread["contingency"]), sure)
    if run.has("budget_awarded"):
        cost, should_cost = run.table("budget_awarded").select(pl.sum("cost", "should_cost")).row(0)
        note = f"in place of {run.money(should_cost)} at should-cost"
        yield Tile("Procurement at awarded prices", run.money(cost), note)


def _lines_table(run: Source, budget: pl.DataFrame, total: dict[str, float]) -> Table | None:
    lines = _summed(budget, "line")
    rows = pl.concat([lines, pl.DataFrame([total])], how="vertical_relaxed").with_columns(
        pl.col("line").str.to_titlecase(), pl.col("cost", "last_year_cost").round().cast(pl.Int64)
    )
    is_unknown = (pl.col("last_year_cost") == 0) & (pl.col("unpriced_volume_l") > 0)
    rows = rows.with_columns(pl.when(~is_unknown).then("last_year_cost")).with_columns(
        cost_difference=pl.when(unpriced_volume_l=0).then(pl.col("cost") - pl.col("last_year_cost"))
    )
    headings = {
        "line": "Line",
        "last_year_cost": run.in_money("Last year"),
        "cost": run.in_money("Next year"),
        "cost_difference": run.in_money("Difference"),
        "cost_change": "Change",
    }
    note = "Procurement takes fuel to depots, and retail to stations. Each figure is rounded."
    return table("budget-lines", "The budget by line", rows, headings, note, has_total=True)


def _range_chart(run: Source) -> Chart | None:
    if not run.has("budget_range"):
        return None
    total = run.table("budget_range").filter(line="total").row(0, named=True)
    outcomes = run.query("budget_outcomes")["cost"]
    planned = ("Budget", total["point_cost"])
    return spread_chart(run, "budget-range", "How sure the budget is", outcomes, total, planned)


def _range_table(run: Source) -> Table | None:
    rows = run.table("budget_range").with_columns(pl.col("line").str.to_titlecase())
    headings = {
        "line": "Line",
        "point_cost": run.in_money("Budget"),
        "p05": run.in_money("P5"),
        "p50": run.in_money("Median"),
        "p95": run.in_money("P95"),
        "overrun_share": "Chance of overrun",
        "contingency": run.in_money("Contingency"),
    }
    note = "Only procurement is simulated; the other lines stay at their budgeted figures."
    return table("budget-quantiles", "The range in figures", rows, headings, note)


def _hover(run: Source, rows: pl.DataFrame, heading: str) -> list[str]:
    labels = {name: run.in_money(label) for name, label, _ in _YEARS}
    return hovers(rows, heading, labels | {"cost_change": "Change"})


def _months_chart(run: Source, budget: pl.DataFrame) -> Chart:
    months = _summed(budget, "month").sort("month")
    names = [calendar.month_abbr[month] for month in months["month"]]
    hover = _hover(run, months.with_columns(month=pl.Series(names)), "month")
    traces = [
        bars([], colour, hover, name=label, orientation="v", x=names, y=months[name].to_list())
        for name, label, colour in _YEARS
        if months[name].sum()
    ]
    year = {"categoryarray": calendar.month_abbr[1:], "range": [-0.5, 11.5], "showgrid": False}
    layout = {"showlegend": True, "xaxis": year, "yaxis": axis(run.in_money("Cost"))}
    return Chart("budget-months", "By month", "", [View(traces)], layout, is_half=True)


def _regions_chart(run: Source, budget: pl.DataFrame) -> Chart | None:
    regions = _summed(budget.with_columns(pl.col("region").fill_null("no region")), "region")
    if regions.height < 2:
        return None
    shown = regions.head(_MOST_REGIONS)
    traces = [
        bars(shown[name], colour, _hover(run, shown, "region"), name=label)
        for name, label, colour in _YEARS
        if shown[name].sum()
    ]
    layout = named_rows(shown["region"]) | {"showlegend": True, "xaxis": axis(run.in_money("Cost"))}
    note = left_out(shown.height, regions.height, "regions", "largest")
    return Chart("budget-regions", "By region", note, [View(traces)], layout, is_half=True)
