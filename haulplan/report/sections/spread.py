"""The spread of a simulated cost, for the budget and for the supply plan."""

from collections.abc import Mapping

import polars as pl

from haulplan.report.blocks import Chart, View
from haulplan.report.figures import GREY, NAVY, axis, histogram, upright
from haulplan.report.source import Source


def spread_chart(
    run: Source,
    id: str,
    title: str,
    outcomes: pl.Series,
    quantiles: Mapping[str, float],
    planned: tuple[str, float],
) -> Chart | None:
    """None when every outcome is the same. `planned` names the figure that they scatter round."""
    costs = outcomes.drop_nulls().to_list()
    if not costs or max(costs) - min(costs) <= 1e-9 * max(costs):
        return None
    low, high = quantiles["p05"], quantiles["p95"]
    marks = [("P5", low, "right"), (*planned, "center"), ("P95", high, "left")]
    layout = {
        "height": 350,
        "margin": {"t": 30},
        "xaxis": axis(run.in_money("Cost of the year")),
        "yaxis": axis("Share of simulated years", tickformat=".0%"),
        "bargap": 0.08,
        "shapes": [
            upright(low, GREY, "dot"),
            upright(planned[1], NAVY),
            upright(high, GREY, "dot"),
        ],
        "annotations": [
            {"text": text, "x": x, "xanchor": side, "yref": "paper", "y": 1, "yanchor": "bottom"}
            | {"showarrow": False}
            for text, x, side in marks
        ],
    }
    note = f"Nine in ten of {len(costs):,} simulated years lie between P5 and P95."
    return Chart(id, title, note, [View([histogram(costs, (low, high))])], layout, is_half=True)
