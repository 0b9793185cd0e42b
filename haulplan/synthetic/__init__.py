"""A seeded distributor of any size, with the example's products, trucks and road effects."""

import numpy as np
import polars as pl

from haulplan.resources import EXAMPLE_DIR
from haulplan.synthetic.fleet import fleet_tables
from haulplan.synthetic.geography import geography_tables, lay_out
from haulplan.synthetic.loops import loop_tables
from haulplan.synthetic.procurement import procurement_tables, yearly_flows
from haulplan.synthetic.stations import station_tables, station_tanks
from haulplan.synthetic.tender import tender_tables

_BORROWED = (
    "products",
    "truck_types",
    "truck_costs",
    "compartments",
    "road_effects",
    "tariffs",
    "tariff_factors",
)

SETTINGS = """\
# A synthetic distributor. Every figure is invented.
currency = "EUR"

[rates]
interest_rate = 0.065
surcharge_share = 0.03

[supply]
fuel_price_sd_share = 0.15
demand_sd_share = 0.03

[refuelling]
cost_per_stop = 8
cost_per_extra_km = 0.4

[budget]
inflation_share = 0.025
"""


def synthetic_tables(stations: int, seed: int = 0) -> dict[str, pl.DataFrame]:
    """Input tables for every stage. They have a plan on any day, since demand is forecast."""
    random = np.random.default_rng(seed)
    tables = {name: pl.read_csv(EXAMPLE_DIR / f"{name}.csv", glob=False) for name in _BORROWED}
    layout = lay_out(stations, random)
    tanks = station_tanks(layout, random)
    flows = yearly_flows(layout, tanks, tables["products"], random)
    tables |= geography_tables(layout, random)
    tables |= station_tables(layout, tanks, random)
    tables |= fleet_tables(layout, tanks)
    tables |= procurement_tables(layout, flows, random)
    tables |= tender_tables(layout, flows, random)
    tables |= loop_tables(layout, random)
    return {name: rows for name, rows in tables.items() if rows.height}
