"""The last published plan, as stops that the search can take over."""

import numpy as np
import polars as pl

from haulplan.dispatch.inputs import TANK
from haulplan.dispatch.problem import ROUNDING_L, Integers
from haulplan.dispatch.tours.case import Case
from haulplan.dispatch.tours.search.layouts import DEPOT
from haulplan.stage import Frames


def last_stops(case: Case, plan: Frames) -> tuple[pl.DataFrame, Integers]:
    """Its trips that are still to come, with the drops whose tank or order still exists."""
    horizon = case.problem.network.horizon

    def minute(column: str) -> pl.Expr:
        return horizon.minute_of(column).cast(pl.Int64)

    trips = (
        plan["trips"]
        .join(case.dispatched.tables["trips"], on="trip_id", how="anti")
        .join(case.trucks.select("truck_id", "truck"), on="truck_id")
        .join(case.depots.select(depot_id="site_id", depot="place"), on="depot_id")
        .select("trip_id", "truck", "depot", loads=minute("load_at"), return_at=minute("return_at"))
        .filter(pl.col("loads") >= 0, pl.col("return_at") <= horizon.minutes)
    )
    needs = case.needs.select(
        *TANK, "order_id", "customer", offset=pl.int_range(pl.len()).over("customer")
    )
    visit = ("trip_id", "seq", "customer")
    given = (
        plan["drops"]
        .join(needs, on=[*TANK, "order_id"], nulls_equal=True)
        .group_by(*visit, "offset", at=minute("arrive_at"))
        .agg(litres=(pl.sum("volume_l") - ROUNDING_L).ceil())
    )
    can_be_visited = given.join(case.slots, on="customer", how="semi")
    visits = trips.join(can_be_visited.select(*visit, "at").unique(), on="trip_id")
    loadings = trips.with_columns(seq=0, customer=DEPOT, at="loads")
    stops = pl.concat([loadings, visits], how="diagonal_relaxed").sort("truck", "loads", *visit)
    cells = stops.with_row_index("row").join(given, on=visit)
    litres = np.zeros((stops.height, needs["offset"].to_numpy().max(initial=0) + 1), np.int64)
    litres[cells["row"].to_numpy(), cells["offset"].to_numpy()] = cells["litres"].to_numpy()
    return stops, litres
