"""The deliveries stage's result tables."""

from dataclasses import replace

from haulplan.dispatch.inputs import SALES_COLUMNS, TANK
from haulplan.dispatch.outputs import (
    PART_COLUMNS,
    PAYOFF_COLUMNS,
    SHORTAGES,
    TOTAL_COLUMNS,
)
from haulplan.dispatch.tours.tables import PLAN_TABLES, UNSERVED_ORDERS
from haulplan.schema import Table, boolean, integer, number, timestamp
from haulplan.schema.core import PRODUCT_ID, SITE_ID

TANK_LEVELS = Table(
    "tank_levels",
    "One row per tank and minute at which its level jumps or bends. It falls evenly in between.",
    (
        SITE_ID,
        PRODUCT_ID,
        timestamp("at", "The instant"),
        number("level_l", "l", "Stock, with any drop at this instant"),
        number("delivered_l", "l", "That drop"),
    ),
    key=(*TANK, "at"),
)

TANK_OUTLOOK = Table(
    "tank_outlook",
    "One row per tank, if it got no delivery. Past the horizon it sells at its mean rate. "
    "A time is empty if it is more than a year away.",
    (
        SITE_ID,
        PRODUCT_ID,
        number("daily_sales_l", "l/day", "Mean over the horizon"),
        timestamp("run_out_at", "It is down to its safety stock"),
        timestamp("dry_at", "It is empty"),
        number("load_l", "l", "The smallest full load of its product on any truck"),
        timestamp("earliest_fit_at", "That load first fits; empty if the tank is too small"),
        timestamp("compartment_fit_at", "The smallest full compartment first fits"),
    ),
    key=TANK,
)

TANK_FORECAST = Table(
    "tank_forecast",
    "One row per tank and shift whose demand was forecast from sales_history.",
    SALES_COLUMNS,
    key=(*TANK, "starts_at"),
)

_UNSERVED_L = number("unserved_l", "l", "Volume of the orders that are due and not delivered")

DELIVERY_SUMMARY = Table(
    "delivery_summary",
    "One row: the published plan.",
    (
        *TOTAL_COLUMNS,
        *PART_COLUMNS,
        number("score", "", "Weighted distance from the ideal: 0 is the ideal, 1 the nadir"),
        _UNSERVED_L,
    ),
)

DELIVERY_PAYOFF = Table(
    "delivery_payoff",
    "One row per objective: the best plan found for it alone.",
    PAYOFF_COLUMNS,
    key=("minimised",),
)

_PLAN = integer("plan", "Non-dominated plan, numbered from the cheapest")

DELIVERY_FRONT = Table(
    "delivery_front",
    "One row per plan of the sweep that no other beats on all three objectives.",
    (
        _PLAN,
        boolean("is_chosen", "This is the published plan"),
        *TOTAL_COLUMNS,
        *PART_COLUMNS,
        _UNSERVED_L,
    ),
    key=("plan",),
)

FRONT_TABLES = {
    table.name: replace(
        table,
        name=f"front_{table.name}",
        description=f"As {table.name}, for each plan in delivery_front.",
        columns=(_PLAN, *table.columns),
        key=("plan", *table.key),
    )
    for table in PLAN_TABLES
}

OUTPUTS = (
    *PLAN_TABLES,
    TANK_LEVELS,
    TANK_OUTLOOK,
    TANK_FORECAST,
    SHORTAGES,
    UNSERVED_ORDERS,
    DELIVERY_SUMMARY,
    DELIVERY_PAYOFF,
    DELIVERY_FRONT,
    *FRONT_TABLES.values(),
)
