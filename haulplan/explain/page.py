"""An explanation for people: sentences and aligned tables."""

from haulplan.explain.explanation import Explanation, Section
from haulplan.explain.wording import decimals_for
from haulplan.store.reading import Record
from haulplan.text import printable

_MOST_ROWS = 20
_HEADINGS = {
    "part": "",
    "cost_group": "group",
    "to_site": "to",
    "product_id": "product",
    "length_km": "km",
    "volume_l": "litres",
    "quantity_t": "tonnes",
    "cost_per_km": "per km",
    "rate_per_l": "per litre",
    "toll_cost": "toll",
    "freight_cost": "freight",
    "loss_cost": "losses",
    "fixed_cost": "fixed",
    "last_year_cost": "last year",
    "change_share": "change",
    "markup_share": "markup",
    "obstacles": "in its way",
}
_FORMATS = {
    "share": ".1%",
    "change_share": "+.1%",
    "markup_share": "+.1%",
    "difference": "+,.2f",
    "length_km": ",.1f",
    "quantity_t": ",.1f",
    "volume_l": ",.0f",
    "trips": ",d",
}
_UNIT_PRICES = ("rate", "rate_per_l", "cost_per_km")
_SUMMED = (
    *("share", "rate", "length_km", "volume_l", "quantity_t", "trips", "discount", "toll_cost"),
    *("freight_cost", "loss_cost", "fixed_cost", "last_year_cost", "winner_cost", "rival_cost"),
)


def as_text(explanation: Explanation) -> str:
    run = explanation.run
    scenario = run.manifest["scenario"]
    source = f"From run {run.run_id}{'' if scenario == 'base' else f', scenario {scenario}'}."
    blocks = [
        explanation.headline,
        *([section.title, *_table(section)] for section in explanation.sections if section.rows),
        [*explanation.notes, source],
    ]
    return "\n\n".join("\n".join(map(_one_line, block)) for block in blocks)


def _table(section: Section) -> list[str]:
    rows = section.rows
    if section.can_fold and len(rows) > _MOST_ROWS + 1:
        label = f"{len(rows) - _MOST_ROWS:,} more; --format csv lists them"
        rows = [*rows[:_MOST_ROWS], _summed(label, rows[_MOST_ROWS:], "cost")]
    if section.total is not None:
        footer = _summed(section.total_label, rows) | {"cost": section.total}
        rows = [*rows, *_rounding(rows, section.total), footer]
    # A column of zeros, such as the tolls of a free route, says nothing.
    names = [n for n in section.columns if n == "cost" or any(row.get(n) for row in rows)]
    columns = [_column(section, name, [row.get(name) for row in rows]) for name in names]
    lines = ["  " + "  ".join(cells).rstrip() for cells in zip(*columns, strict=True)]
    if section.total is not None:
        lines.insert(-1, "  " + "-" * (max(map(len, lines)) - 2))
    return lines


def _rounding(rows: list[Record], total: float) -> list[Record]:
    """A row for the odd cents, so that the printed figures add up too."""
    lost = round(round(total, 2) - sum(round(row["cost"], 2) for row in rows), 2)
    return [{"part": "(rounding)", "cost": lost}] if lost else []


def _summed(label: str, rows: list[Record], *others: str) -> Record:
    known = {n: [row[n] for row in rows if row.get(n) is not None] for n in (*_SUMMED, *others)}
    return {"part": label} | {name: sum(values) for name, values in known.items() if values}


def _column(section: Section, name: str, values: list[object]) -> list[str]:
    heading = section.headings.get(name, _HEADINGS.get(name, name.replace("_", " ")))
    numbers = [value for value in values if isinstance(value, int | float)]
    style = _FORMATS.get(name, ",.2f") if numbers else ""
    if name in _UNIT_PRICES:
        style = f",.{decimals_for(max(map(abs, numbers))) + 1}f"
    cells = [heading, *("" if value is None else format(value, style) for value in values)]
    cells = [_one_line(cell) for cell in cells]
    width = max(map(len, cells))
    return [cell.rjust(width) if numbers else cell.ljust(width) for cell in cells]


def _one_line(text: str) -> str:
    return printable(text).replace("\n", "\\n")
