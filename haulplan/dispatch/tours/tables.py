"""The tables and columns that tours add to those of direct trips. Siting has none of them."""

from dataclasses import replace

from haulplan.dispatch import outputs
from haulplan.dispatch.inputs import MOST_LITRES
from haulplan.schema import Column, Table, boolean, category, integer, number, text, timestamp
from haulplan.schema.core import PRODUCT_ID, SITE_ID, TRUCK_TYPE, any_if_empty, site

_ORDER_ID = text("order_id", "Order", required=True)
_TRIP_ID = outputs.TRIPS["trip_id"]

ORDERS = Table(
    "orders",
    "One row per fixed order, of a product that the site has no row in tanks for.",
    (
        _ORDER_ID,
        SITE_ID,
        PRODUCT_ID,
        number("volume_l", "l", "Volume", required=True, above=0, at_most=MOST_LITRES),
        timestamp("earliest_at", "It may arrive from then; empty means from the plan's start"),
        timestamp("latest_at", "And until then, where a bare date is 00:00; empty: the plan's end"),
        timestamp("ready_at", "It cannot be loaded before then"),
    ),
    key=("order_id",),
)

BARRED_TRUCKS = Table(
    "barred_trucks",
    "One row per site and the truck, or type of truck, that may neither deliver nor load there.",
    (
        SITE_ID,
        any_if_empty(TRUCK_TYPE),
        any_if_empty(text("truck_id", "Truck", references="trucks.truck_id")),
    ),
    key=("site_id", "truck_type", "truck_id"),
)

DISPATCHED_TRIPS = Table(
    "dispatched_trips",
    "One row per trip of the last published plan that must stay as it is.",
    (text("trip_id", "Its trip_id in that plan", required=True),),
    key=("trip_id",),
)

INPUTS = (ORDERS, BARRED_TRUCKS, DISPATCHED_TRIPS)

ADDED_COLUMNS = {
    "truck_types": (
        boolean("has_flow_meter", "A compartment may be shared among stops", default=True),
        number("min_load_l", "l", "Least that it may set off with", default=0, at_least=0),
    ),
    "trucks": (
        integer("max_trips", "Most trips over the horizon; empty means any", at_least=0),
        number("max_daily_driving_h", "h", "Most driving in a local day", at_least=0, at_most=24),
    ),
    "sites": (
        integer("loading_bays", "Trucks that can load at once; empty means any", at_least=1),
    ),
    "depot_stock": (
        number(
            "holding_cost_per_l_day",
            "money/(l·day)",
            "Cost of keeping stock until it is dropped",
            default=0,
            at_least=0,
        ),
    ),
}


def _extended(table: Table, column: Column) -> Table:
    return replace(table, columns=(*table.columns, column))


TRIPS = _extended(outputs.TRIPS, boolean("is_dispatched", "Kept unchanged from the last plan"))
TRIP_LEGS = _extended(
    outputs.TRIP_LEGS, number("wait_h", "h", "Waiting after the drive, before arrive_at")
)
DROPS = replace(
    _extended(outputs.DROPS, text("order_id", "The order served; empty for a tank")),
    description="One row per trip, stop, compartment unloaded and order.",
    key=(*outputs.DROPS.key, "order_id"),
)

TRIP_ROADS = Table(
    "trip_roads",
    "One row per road of a leg that follows neither a lane nor a row of distances.",
    (
        _TRIP_ID,
        integer("seq", "The leg"),
        integer("step", "Position in the leg, from 1"),
        text("road_id", "Road"),
        site("from_site", "Where the truck enters the road"),
        site("to_site", "Where it leaves the road"),
    ),
    key=("trip_id", "seq", "step"),
)

DRIVER_BREAKS = Table(
    "driver_breaks",
    "One row per break that break_after_h calls for.",
    (
        text("truck_id", "Truck"),
        replace(_TRIP_ID, description="The trip that it interrupts or comes before"),
        category("kind", ("road", "depot"), "Where it is taken"),
        timestamp("starts_at", "It starts"),
        timestamp("ends_at", "It ends"),
    ),
    key=("truck_id", "starts_at"),
)

PLAN_TABLES = (TRIPS, TRIP_LEGS, DROPS, TRIP_ROADS, DRIVER_BREAKS)

ORDER_REASONS = {
    "outside_horizon": "its window is past, or it must wait for a later plan",
    **{
        name: words
        for name, words in outputs.LIMITS.items()
        if name not in ("opening_stock", "end_cover")
    },
    "delivery_windows": "the site is closed throughout its window",
}

UNSERVED_ORDERS = Table(
    "unserved_orders",
    "One row per order that the plan does not deliver in full.",
    (
        _ORDER_ID,
        SITE_ID,
        PRODUCT_ID,
        number("volume_l", "l", "Volume ordered"),
        number("unserved_l", "l", "Volume not delivered"),
        category("reason", tuple(ORDER_REASONS), "What stands in the way"),
    ),
    key=("order_id",),
)
