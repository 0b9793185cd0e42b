"""The tables that describe a plan."""

from haulplan.dispatch.inputs import TANK
from haulplan.schema import Table, category, integer, number, text, timestamp
from haulplan.schema.core import PRODUCT_ID, SITE_ID, site

OBJECTIVES = ("cost", "risk", "co2")
TOTALS = ("cost", "risk", "co2_kg")
"""The objectives' columns."""

LIMITS = {
    "opening_stock": "it opens below its safety stock",
    "no_route": "no truck has a route that reaches it inside its windows and the horizon",
    "travel_time": "no truck can arrive that soon",
    "delivery_windows": "it sells more than it holds while no truck can arrive",
    "end_cover": "the stock that end_cover_days asks for does not fit in it",
    "depot_stock": "the depots that can serve it have too little stock",
    "truck_hours": "the trucks that can serve it have too few hours (max_hours)",
    "full_loads": "a full load does not fit in time (full_loads_only)",
    "barred_trucks": "every truck that could reach it is barred from it",
    "min_load": "no load for it reaches a truck's min_load_l",
    "driving_limits": "the trucks that can serve it have used up their trips or daily driving",
    "loading_bays": "no loading bay is free in time",
    "fleet": "the trucks that can serve it are busy",
}

TOTAL_COLUMNS = (
    number("cost", "money", "Whole cost over the horizon"),
    number("risk", "people", "People expected to be exposed over the horizon"),
    number("co2_kg", "kg", "Emissions of the driving and of the products sold"),
)
PART_COLUMNS = (
    number("driving_cost", "money", "The trips' costs"),
    number("holding_cost", "money", "Cost of the stock in the tanks"),
    number("idle_cost", "money", "Cost of the trucks' hours not worked"),
    number("product_co2_kg", "kg", "The part of co2_kg that comes from the products sold"),
    integer("trips", "Trips"),
    number("delivered_l", "l", "Volume delivered"),
    number("demand_l", "l", "Demand over the horizon"),
    number("short_l", "l", "Sum of the tanks' shortages"),
)
PAYOFF_COLUMNS = (
    category("minimised", OBJECTIVES, "The objective that this plan minimises"),
    *TOTAL_COLUMNS,
)
_TRIP_ID = text("trip_id", "Trip, numbered in order of loading")
_LEG_FIGURES = (
    number("length_km", "km", "Distance driven"),
    number("cost", "money", "Cost of the km and the tolls"),
)

TRIPS = Table(
    "trips",
    "One row per trip.",
    (
        _TRIP_ID,
        text("truck_id", "Truck"),
        site("depot_id", "Where it loads"),
        site("end_depot_id", "Where it ends, and the truck's next trip loads"),
        timestamp("load_at", "Loading starts"),
        timestamp("depart_at", "The truck leaves the depot"),
        timestamp("return_at", "It is back"),
        *_LEG_FIGURES,
        number("risk", "people", "Risk of the loaded legs, and the truck's risk_per_trip"),
        number("co2_kg", "kg", "Emissions of the driving"),
    ),
    key=("trip_id",),
)

TRIP_LEGS = Table(
    "trip_legs",
    "One row per trip and drive from one site to the next.",
    (
        _TRIP_ID,
        integer("seq", "Position in the trip, from 1; leg n leads to stop n"),
        site("from_site", "Start"),
        site("to_site", "End"),
        text("lane_id", "Lane driven, perhaps backwards when empty; none if from distances"),
        text("route_id", "Its route"),
        text("shift", "Shift that the route was chosen for"),
        timestamp("depart_at", "The truck sets off"),
        timestamp("arrive_at", "It arrives"),
        *_LEG_FIGURES,
        number("risk", "people", "Risk of the road; 0 for an empty truck"),
        number("co2_kg", "kg", "Emissions"),
    ),
    key=("trip_id", "seq"),
)

DROPS = Table(
    "drops",
    "One row per trip, stop and compartment unloaded.",
    (
        _TRIP_ID,
        integer("seq", "Position of the stop in the trip, from 1"),
        SITE_ID,
        PRODUCT_ID,
        text("compartment", "Compartment; 1 for a type with none listed"),
        number("volume_l", "l", "Volume unloaded"),
        timestamp("arrive_at", "The truck arrives, and the volume counts in the tank"),
        timestamp("leave_at", "It leaves"),
    ),
    key=("trip_id", "seq", "compartment"),
)

SHORTAGES = Table(
    "shortages",
    "One row per tank that the plan leaves below its safety stock or its end cover.",
    (
        SITE_ID,
        PRODUCT_ID,
        timestamp("short_at", "It first falls below safety stock; or the horizon, for end cover"),
        timestamp("dry_at", "It first runs dry; empty if it never does"),
        number("short_l", "l", "Most by which deliveries lag behind what the tank needs"),
        number("unsold_l", "l", "Sales lost while it is dry"),
        category("binding_limit", tuple(LIMITS), "What stands in the way"),
    ),
    key=TANK,
)
