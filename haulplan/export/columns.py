"""How each column looks in the workbook: its heading, number format and width."""

from dataclasses import dataclass

from haulplan.database import identifier
from haulplan.export.gathering import Filled

_MONEY = ("cost", "discount", "contingency", "p05", "p95", "price_per_trip")
_UNITS = {"_l": ("l", "#,##0"), "_t": ("t", "#,##0.0"), "_km": ("km", "#,##0.0")}
_HEADINGS = {
    "p05": "Low, P5",
    "p95": "High, P95",
    "change_share": "Change",
    "tonnes_share": "Share of tonnes",
    "rate_per_t_km": "Rate per tonne-km",
    "rate_per_l": "Rate per litre",
    "pump_price_per_l": "Pump price per litre",
    "row_count": "Rows",
    "at_km": "At km",
}
_SIZES = {"VARCHAR": "max(length({}))", "TIMESTAMP": "0"}
_WIDEST = 70
# A filter's button covers the end of its heading.
_BUTTON_WIDTH = 4


@dataclass(frozen=True)
class Look:
    heading: str
    number_format: str
    width: float
    is_text: bool


def looks(filled: Filled) -> list[Look]:
    sizes = ", ".join(
        _SIZES.get(kind, "max(abs({}))").format(identifier(name))
        for name, kind in filled.types.items()
    )
    largest = filled.connection.execute(f"SELECT {sizes} FROM {filled.table}").fetchall()
    return [
        _look(name, kind, float(size or 0), filled.currency)
        for (name, kind), size in zip(filled.types.items(), largest[0], strict=True)
    ]


def _look(name: str, kind: str, largest: float, currency: str) -> Look:
    """`largest` is the greatest value, or the length of the longest text."""
    unit, number_format = _unit_and_format(name, kind, largest, currency)
    heading = _HEADINGS.get(name) or _words(name)
    heading += f" ({unit})" if unit else ""
    if kind == "VARCHAR":
        width = largest
    elif kind == "TIMESTAMP":
        width = len(number_format)
    else:
        width = len(f"{-largest:,.0f}") + number_format.partition(".")[2].count("0") + 1
    longest_word = max(map(len, heading.split()))
    heading_width = max(longest_word, len(heading) / 2) + _BUTTON_WIDTH
    width = min(max(1.05 * width + 3, heading_width), _WIDEST)
    return Look(heading, number_format, width, kind == "VARCHAR")


def _unit_and_format(name: str, kind: str, largest: float, currency: str) -> tuple[str, str]:
    if kind != "DOUBLE":
        formats = {"VARCHAR": "@", "TIMESTAMP": "yyyy-mm-dd hh:mm"}
        return "", formats.get(kind, "#,##0")
    if name.endswith("_share"):
        return "", "+0.0%;-0.0%;0.0%" if name == "change_share" else "0.0%"
    if "rate" in name or name == "pump_price_per_l":
        # Rates are tiny in euros and large in rials.
        return currency if "rate" in name else "", "0.00000" if largest < 10 else "#,##0.00"
    if name in _MONEY or name.endswith("_cost"):
        return currency, "#,##0.00"
    unit, number_format = next(look for end, look in _UNITS.items() if name.endswith(end))
    return "" if name in _HEADINGS else unit, number_format


def _words(name: str) -> str:
    for ending in ("_id", *_UNITS):
        name = name.removesuffix(ending)
    return name.removeprefix("rate_").replace("_", " ").capitalize()
