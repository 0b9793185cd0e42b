"""A tornado chart for each measure that the sweeps moved."""

import polars as pl

from haulplan.report.blocks import Chart, Section, Table, View, left_out, parts_by, table
from haulplan.report.figures import (
    AMBER,
    MOST_BARS,
    NAVY,
    PALE,
    TEAL,
    axis,
    bars,
    named_rows,
    upright,
)
from haulplan.report.formats import amount, hovers, percent
from haulplan.report.source import Source
from haulplan.sensitivity.measures import MEASURES
from haulplan.text import counted

_KINDS = {"Lowered": NAVY, "Raised": AMBER, "Set to a value": TEAL, "Within search noise": PALE}


def sensitivity_section(run: Source) -> Section:
    steps = run.table("sensitivity").with_columns(
        about=pl.col("measure").replace({name: m.description for name, m in MEASURES.items()}),
        # The unit of a workspace that names no currency.
        unit=pl.col("unit").replace("money", None),
        measure=pl.col("measure").str.replace_all("_", " "),
    )
    solved = steps.drop_nulls("change")
    moved = solved.filter((pl.col("change") != 0).any().over("measure"))
    unsolved = steps.filter(pl.col("status") != "solved").unique(
        ["sweep", "step"], keep="first", maintain_order=True
    )
    headings = {"sweep": "Sweep", "step": "Step", "status": "Status", "note": "Why"}
    blocks = [
        *(_tornado(n, rows) for n, rows in enumerate(parts_by(moved, "measure").values(), 1)),
        table("unsolved-steps", "Steps with no result", unsolved, headings),
        _steps_table(solved),
    ]
    alerts = [f"No result for {counted(unsolved.height, 'step')}."] if unsolved.height else []
    return Section("sensitivity", "Sensitivity", _headline(solved), blocks, alerts=alerts)


def _headline(solved: pl.DataFrame) -> str:
    effects = solved.filter("is_effect").drop_nulls("change_share")
    if effects.is_empty():
        return "No sweep has a clear effect" if solved.height else "No sweep has a result"
    # Shares of money and of risk do not compare, and the budget's measures come first.
    first = effects.filter(pl.col("measure") == pl.first("measure"))
    most = first.sort(pl.col("change_share").abs()).row(-1, named=True)
    return (
        f"The largest effect on {most['measure']}: {most['sweep']} {most['step']} moves it by "
        f"{percent(most['change_share'], signed=True)}"
    )


def _tornado(position: int, steps: pl.DataFrame) -> Chart:
    size = pl.col("change").abs()
    sweeps = steps.group_by("sweep").agg(reach=size.max()).sort(-pl.col("reach"), "sweep")
    shown = sweeps.head(MOST_BARS).with_row_index("row")
    lowered, raised, set_to, noise = map(pl.lit, _KINDS)
    by_factor = pl.when(pl.col("factor") < 1).then(lowered).when(pl.col("factor") >= 1).then(raised)
    is_outermost = size.rank("ordinal", descending=True).over("sweep", pl.col("change") < 0) == 1
    rows = steps.join(shown, on="sweep").select(
        pl.all(),
        kind=pl.when("is_effect").then(by_factor.otherwise(set_to)).otherwise(noise),
        label=pl.when(is_outermost & (size > 0)).then("step").otherwise(pl.lit("")),
        name=pl.format("{} {}", "sweep", "step"),
        value_difference="change",
        value_change="change_share",
    )
    # One trace, longest first, so that the shorter steps of a sweep lie on top.
    rows = rows.sort(size, "row", descending=True)
    labels = {"value": "Value", "value_difference": "Difference", "value_change": "Change"}
    colours = list(rows["kind"].replace_strict(_KINDS))
    trace = bars(rows["change"], colours, hovers(rows, "name", labels), text=list(rows["label"]))
    trace |= {"y": list(rows["row"]), "showlegend": False}
    trace["marker"]["line"] = {"color": "white", "width": 1}
    keys = [bars([None], colour, [], name=k) for k, colour in _KINDS.items() if k in rows["kind"]]
    measure, about, unit, base_value = steps.select("measure", "about", "unit", "base_value").row(0)
    reach = 1.35 * shown["reach"][0]
    x_axis = axis(f"Change ({unit})" if unit else "Change", range=[-reach, reach])
    layout = named_rows(shown["sweep"]) | {
        "showlegend": True,
        "barmode": "overlay",
        "xaxis": x_axis | ({"exponentformat": "none"} if reach < 1 else {}),
        "shapes": [upright(0)],
    }
    base = f"{amount(base_value)} {unit or ''}".rstrip()
    note = f"{about}: {base} with nothing changed. A bar is one change, as labelled. "
    note += left_out(shown.height, sweeps.height, "sweeps", "strongest")
    views = [View([trace, *keys])]
    return Chart(f"tornado-{position}", f"What moves {measure}", note, views, layout)


def _steps_table(solved: pl.DataFrame) -> Table | None:
    # Each row has a unit of its own, so one precision would not suit a column.
    rows = solved.rename({"change_share": "value_change"}).with_columns(
        pl.Series(name, [amount(value) for value in solved[name]], pl.String)
        for name in ("base_value", "value")
    )
    headings = {
        "sweep": "Sweep",
        "step": "Step",
        "measure": "Measure",
        "base_value": "Base",
        "value": "Value",
        "unit": "Unit",
        "value_change": "Change",
        "is_effect": "Beyond noise",
        "note": "Note",
    }
    return table("sweep-steps", "Every step", rows, headings)
