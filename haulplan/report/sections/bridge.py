"""The bridge from last year's spend to next year's budget."""

from itertools import accumulate

import polars as pl

from haulplan.report.blocks import Block, Chart, View, table
from haulplan.report.figures import GREY, NAVY, PALE, RED, TEAL, axis, bars, named_rows
from haulplan.report.formats import number, whole_parts
from haulplan.report.source import Source

_EFFECTS = {
    "volume": ("Volume", "More or fewer litres, at last year's mean price"),
    "price": ("Price", "Next year's rates against those paid; inflation on retail"),
    "mix": ("Mix", "Litres moving between dearer and cheaper lanes, products and months"),
    "unpriced": ("Unpriced", "Movements whose cost last year is not known"),
    "openings": ("Openings", "New stations"),
    "campaigns": ("Campaigns", "Campaigns for cleaner grades"),
}
_ALWAYS_SHOWN = ("volume", "price", "mix")


def bridge_effects(run: Source) -> pl.DataFrame:
    """By budget line and effect, unrounded."""
    inflation_share = run.manifest["settings"]["budget"]["inflation_share"]
    return run.query("bridge", inflation_share=inflation_share)


def bridge_blocks(run: Source, last_year: float, next_year: float) -> list[Block | None]:
    if round(last_year) == 0:
        return []
    steps = _steps(bridge_effects(run), round(next_year) - round(last_year))
    start, end = (
        pl.DataFrame({"step": [name], "total": [round(cost)]})
        for name, cost in (("Last year", last_year), ("Next year", next_year))
    )
    rows = pl.concat([start, steps, end], how="diagonal_relaxed")
    headings = {
        "step": "Step",
        "procurement": run.in_money("Procurement"),
        "retail": run.in_money("Retail"),
        "total": run.in_money("Total"),
        "meaning": "What it is",
    }
    return [
        _waterfall(run, rows),
        table("bridge-steps", "The bridge in figures", rows, headings, has_total=True),
    ]


def _steps(effects: pl.DataFrame, change: int) -> pl.DataFrame:
    """Whole units of money, which add up to the change as the reader sees it."""
    whole, order = pl.col("whole"), pl.col("effect").cast(pl.Enum(list(_EFFECTS)))
    return (
        effects.with_columns(whole=pl.Series(whole_parts(effects["cost"].to_list(), change)))
        .group_by("effect")
        .agg(
            procurement=whole.filter(pl.col("line") == "procurement").first(),
            retail=whole.filter(pl.col("line") == "retail").first(),
            total=whole.sum(),
        )
        .filter(pl.col("effect").is_in(_ALWAYS_SHOWN) | (pl.col("total") != 0))
        .sort(order)
        .with_columns(
            step=pl.col("effect").replace_strict({k: name for k, (name, _) in _EFFECTS.items()}),
            meaning=pl.col("effect").replace_strict({k: why for k, (_, why) in _EFFECTS.items()}),
        )
    )


def _waterfall(run: Source, rows: pl.DataFrame) -> Chart:
    start, *changes, end = rows["total"].to_list()
    levels = list(accumulate(changes, initial=start))
    span = max(levels) - min(levels) or max(levels)
    # From zero, the steps of a large budget would be slivers.
    floor = max(min(levels) - 0.6 * span, 0)
    texts = [number(start), *(number(change, signed=True) for change in changes), number(end)]
    hover = [f"{step}: {text}" for step, text in zip(rows["step"], texts, strict=True)]
    colours = [GREY, *(RED if change > 0 else TEAL for change in changes), NAVY]
    # What was not known last year is no rise.
    colours = [PALE if e == "unpriced" else c for e, c in zip(rows["effect"], colours, strict=True)]
    trace = bars([start, *changes, end], colours, hover, base=[0, *levels[:-1], 0], text=texts)
    links = [
        {"type": "line", "x0": x, "x1": x, "y0": y + 0.35, "y1": y + 0.65}
        | {"line": {"color": GREY, "width": 1}}
        for y, x in enumerate(levels)
    ]
    layout = named_rows(rows["step"], row_px=36) | {
        "xaxis": axis(run.in_money("Cost"), range=[floor, max(levels) + 0.05 * span]),
        "margin": {"r": 16 + 7 * len(number(max(levels)))},
        "shapes": links,
        "bargap": 0.3,
    }
    note = "The steps add up to the change exactly."
    note += " The axis does not start at zero." if floor else ""
    return Chart("bridge", "From last year to next", note, [View([trace])], layout, is_half=True)
