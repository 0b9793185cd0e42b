"""A loop from each depot to its two refineries, and the pumps along the way."""

import numpy as np
import polars as pl

from haulplan.synthetic.geography import Layout, numbered
from haulplan.synthetic.procurement import HAULING_TRUCK, USUAL_LOAD_T

_NETWORKS = ("Solara", "Olivar", "RutaSur")


def loop_tables(layout: Layout, random: np.random.Generator) -> dict[str, pl.DataFrame]:
    lanes = layout.supply_lanes.with_columns(loop_id="loop-" + pl.col("destination"))
    loops = lanes.filter(rank=0)
    seq = 2 * pl.col("rank")
    stops = [
        loops.select("loop_id", seq=seq + 1, site_id="destination", load_t=0.0),
        lanes.select("loop_id", seq=seq + 2, site_id="origin", load_t=USUAL_LOAD_T),
        lanes.select("loop_id", seq=seq + 3, site_id="destination", load_t=0.0),
    ]
    return {
        "loops": loops.select(
            "loop_id",
            truck_type=pl.lit(HAULING_TRUCK),
            start_fuel_l=10 * random.integers(12, 25, loops.height),
            start_price_per_l=1.12,
            end_reserve_l=120,
            product_id=pl.lit("diesel"),
        ),
        "loop_stops": pl.concat(stops).sort("loop_id", "seq"),
        "fuel_stations": _pumps(layout, random),
        "fuel_contracts": pl.DataFrame({"network": [_NETWORKS[0]], "discount_share": [0.03]}),
    }


def _pumps(layout: Layout, random: np.random.Generator) -> pl.DataFrame:
    """One at each stop of a loop, so that no truck is stranded, and one at each junction."""
    sites = layout.sites.filter(pl.col("kind") != "station")
    return sites.select(
        fuel_station_id=numbered("pump", sites.height),
        network=np.resize(_NETWORKS, sites.height),
        price_per_l=random.normal(1.48, 0.05, sites.height).round(3),
        refundable_vat_share=0.21,
        refundable_tax_per_l=0.049,
        site_id="site_id",
    )
