"""A tender for the lanes from the refineries to the depots."""

import numpy as np
import polars as pl

from haulplan.synthetic.geography import Layout, numbered
from haulplan.synthetic.procurement import HAULING_TRUCK, USUAL_LOAD_T, usual_trip_price

_BIDDERS_PER_LANE = 4
_DEPOTS_PER_CARRIER = 4
_SPOT_PREMIUM_FACTOR = 1.5
_CARRIED_SHARE = 0.55
"""A carrier has trucks for this share of the work that it bids for."""


def tender_tables(
    layout: Layout, flows: pl.DataFrame, random: np.random.Generator
) -> dict[str, pl.DataFrame]:
    demand = flows.select(
        "lane_id",
        "product_id",
        demand_t=(pl.col("next_year_l") * pl.col("density_kg_per_l") / 1000).round(),
        spot_price_per_t=(_SPOT_PREMIUM_FACTOR * usual_trip_price() / USUAL_LOAD_T).round(1),
    )
    bids = _bids(layout, random)
    fleets = (
        bids.join(demand, on="lane_id")
        .group_by("carrier_id", "truck_type")
        .agg(max_trips=(_CARRIED_SHARE * pl.sum("demand_t") / USUAL_LOAD_T).ceil().cast(pl.Int64))
        .sort("carrier_id")
    )
    is_petrol = pl.col("product_id").str.starts_with("petrol")
    return {
        "carrier_demand": demand,
        "carrier_bids": bids,
        "carrier_fleets": fleets,
        "carriers": fleets.select(
            "carrier_id", fixed_cost=1000 * random.integers(2, 9, fleets.height)
        ),
        "product_losses": demand.select(
            "lane_id",
            "product_id",
            truck_type=pl.lit(HAULING_TRUCK),
            loss_share=pl.when(is_petrol).then(0.0006).otherwise(0.00013),
        ),
    }


def _bids(layout: Layout, random: np.random.Generator) -> pl.DataFrame:
    lanes = layout.supply_lanes
    count = _BIDDERS_PER_LANE + layout.of_kind("depot").height // _DEPOTS_PER_CARRIER
    bidder = random.random((lanes.height, count)).argsort(axis=1)[:, :_BIDDERS_PER_LANE].ravel()
    markup = random.uniform(0.95, 1.08, count)[bidder] * random.uniform(0.92, 1.1, len(bidder))
    return lanes[np.arange(lanes.height).repeat(_BIDDERS_PER_LANE)].select(
        carrier_id=numbered("carrier", count).gather(bidder),
        lane_id="lane_id",
        truck_type=pl.lit(HAULING_TRUCK),
        price_per_trip=(usual_trip_price() * markup).round(),
        is_incumbent=pl.col("lane_id").is_first_distinct(),
    )
