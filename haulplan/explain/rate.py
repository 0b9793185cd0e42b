"""A rate, three ways: by cost item, by road condition and by road."""

import calendar
import math

from haulplan.explain.explanation import Explanation, Section, with_shares
from haulplan.explain.rate_choice import choose_rate
from haulplan.explain.wording import currency_of, decimals_for, money, percent
from haulplan.store.reading import Record, RunReader, reading
from haulplan.store.runs import Run

_TABLES = (
    *("rates", "rate_items", "route_conditions", "unit_costs", "tariff_rates", "rate_adjustments"),
    *("lanes", "sites", "roads", "route_legs", "temperatures", "carrier_bids"),
)
_UNITS = {"l": "litre", "t_km": "tonne-km"}
_OFF_THE_ROAD = {
    "toll_cost": "tolls",
    "handling_cost": "handling",
    "insurance_cost": "insurance",
    "surcharge_cost": "surcharge",
    "adjustment_cost": "adjustments",
}


def explain_rate(
    run: Run,
    lane_id: str | None,
    *,
    truck_type: str | None = None,
    product_id: str | None = None,
    month: int | None = None,
    route_id: str | None = None,
    budget_run: Run | None = None,
) -> Explanation:
    """`budget_run` only guides the defaults, towards what the lane carries most."""
    wanted = {
        "lane_id": lane_id,
        "truck_type": truck_type,
        "product_id": product_id,
        "month": month,
        "route_id": route_id,
    }
    with reading(run, _TABLES) as reader:
        choice = choose_rate(reader, wanted, budget_run)
        climate = {key: reader.settings["rates"][key] for key in ("cold_below_c", "warm_above_c")}
        reader.set(**choice.key, **climate)
        reader.define("rate", "explain/rate/rate.sql")
        reader.define("km_costs", "explain/rate/km_costs.sql")
        (rate,) = reader.select("FROM rate")
        sections = _sections(reader, rate)
    subject = choice.key | {name: rate[name] for name in ("quoted_per", "final_rate")}
    headline = _headline(rate, run)
    return Explanation(run, subject, rate["trip_cost"], headline, sections, choice.notes)


def _sections(reader: RunReader, rate: Record) -> list[Section]:
    def split(name: str, title: str, rows: list[Record]) -> Section:
        rows = [row | {"rate": row["cost"] / rate["quoted_units"]} for row in rows]
        headings = {"rate": f"per {_UNITS[rate['quoted_per']]}"}
        total = rate["trip_cost"]
        return Section(name, title, with_shares(rows, total), total, "one trip", headings)

    items = [*reader.rows("explain/rate/items.sql"), *_extras(reader, rate)]
    conditions = [*reader.rows("explain/rate/conditions.sql"), *_rest(rate, *_OFF_THE_ROAD)]
    untolled = [column for column in _OFF_THE_ROAD if column != "toll_cost"]
    roads = [*reader.rows("explain/rate/roads.sql"), *_rest(rate, *untolled)]
    comparisons = reader.rows("explain/rate/comparisons.sql")
    return [
        split("items", "By cost item", items),
        split("conditions", "By road condition (surface, terrain, climate, traffic)", conditions),
        split("roads", "By road, in driving order", roads),
        Section("comparisons", "Other prices for the same load", comparisons),
    ]


def _extras(reader: RunReader, rate: Record) -> list[Record]:
    """What a trip costs beyond the truck's own items."""
    labels = {
        "hazard": f"hazard of {rate['product_id']}",
        "handling": f"loading and unloading, {rate['handling_h']:g} h",
        "toll": "tolls",
        "insurance": "insurance of the cargo",
        "surcharge": f"tax and commission, {percent(reader.settings['rates']['surcharge_share'])}",
    }
    rows = [
        {"part": label, "cost_group": group, "cost": rate[f"{group}_cost"]}
        for group, label in labels.items()
        if rate[f"{group}_cost"]
    ]
    # Factors multiply, so each one applies to the cost after those before it.
    so_far = rate["base_rate"] * rate["quoted_units"]
    for rule in reader.rows("explain/rate/adjustments.sql"):
        label = f"{rule['adjustment']}, ×{rule['factor']:g}"
        added = so_far * (rule["factor"] - 1)
        rows.append({"part": label, "cost_group": "adjustment", "cost": added})
        so_far += added
    return rows


def _rest(rate: Record, *columns: str) -> list[Record]:
    """One row for all that the roads do not explain."""
    present = [column for column in columns if rate[column]]
    label = ", ".join(_OFF_THE_ROAD[column] for column in present)
    cost = math.fsum(rate[column] for column in present)
    return [{"part": f"({label})", "cost": cost}] if present else []


def _headline(rate: Record, run: Run) -> list[str]:
    quoted = f"{rate['final_rate']:,.{decimals_for(rate['final_rate']) + 1}f} {currency_of(run)}"
    route = "the chosen route" if rate["is_chosen"] else "not the chosen route"
    return [
        f"{rate['lane_id']} costs {money(rate['trip_cost'], run)} a trip, "
        f"or {quoted.rstrip()} per {_UNITS[rate['quoted_per']]}.",
        f"{rate['load_l']:,.0f} l ({rate['load_t']:,.2f} t) of {rate['product_id']} "
        f"on {rate['truck_type']}, in {calendar.month_name[rate['month']]}.",
        f"{rate['length_km']:,.1f} km from {rate['origin']} to {rate['destination']} "
        f"by route {rate['route_id']}, {route}.",
    ]
