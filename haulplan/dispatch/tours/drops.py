"""Which compartment each delivery comes out of."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np
import polars as pl

from haulplan.dispatch.tours.case import Case
from haulplan.dispatch.tours.search.layouts import ITEM, Model
from haulplan.dispatch.tours.search.loading import fit

_Delivery = tuple[int, int, int, int]
"""Its position in the tour, need, product and litres."""


def stowed(model: Model, deliveries: pl.DataFrame) -> Iterator[tuple[int, int, int, int, int]]:
    """Each delivery's trip, position, need, compartment and litres, as the search fitted them."""
    rows = deliveries.select("truck", "trip", "position", "need", "product", "litres").rows()
    for (truck, trip), of_trip in groupby(rows, key=lambda row: row[:2]):
        facts = model.trucks[truck]
        sharing: dict[int, list[_Delivery]] = {}
        for number, (_, _, position, need, product, litres) in enumerate(of_trip):
            key = product if facts["has_flow_meter"] else number
            sharing.setdefault(key, []).append((position, need, product, litres))
        items = np.zeros(len(sharing), ITEM)
        items["product"] = [group[0][2] for group in sharing.values()]
        items["litres"] = [sum(litres for *_, litres in group) for group in sharing.values()]
        subset_l = model.subset_l[facts["kind"]]
        fit(items, subset_l, model.subsets[facts["kind"], : 1 << facts["compartments"]])
        for item, group in zip(items, sharing.values(), strict=True):
            holds = [c for c in range(facts["compartments"]) if item["mask"] >> c & 1]
            room_l = {c: int(subset_l[item["product"], 1 << c]) for c in holds}
            for position, need, _, litres in group:
                for compartment in reversed(holds):
                    if poured_l := min(litres, room_l[compartment]):
                        yield trip, position, need, compartment, poured_l
                        room_l[compartment] -= poured_l
                        litres -= poured_l


def drops_of(
    case: Case, model: Model, deliveries: pl.DataFrame, legs: pl.DataFrame
) -> pl.DataFrame:
    """`legs` has `trip_id`."""
    schema = dict.fromkeys(("trip", "position", "need", "hold", "volume_l"), pl.Int64)
    needs = case.needs.select(
        pl.col("need").cast(pl.Int64),
        "site_id",
        "product_id",
        "order_id",
        "handling",
        "final_l",
        "left_l",
    )
    # The search works in whole litres, so the last drop of an order gives back the fraction.
    is_last = pl.int_range(pl.len(), 0, -1).over("need") == 1
    is_complete = pl.sum("volume_l").over("need") == pl.col("final_l")
    excess_l = (
        pl.when(is_last & is_complete).then(pl.col("final_l") - pl.col("left_l")).fill_null(0)
    )
    return (
        pl.DataFrame(list(stowed(model, deliveries)), schema, orient="row")
        .join(
            legs.select("trip", "position", "trip_id", "seq", "kind", "arrive_at"),
            on=["trip", "position"],
        )
        .join(case.ways.kinds.select("kind", "compartment_ids"), on="kind")
        .join(needs, on="need")
        .sort("trip_id", "seq", "hold", "need")
        .with_columns(
            compartment=pl.col("compartment_ids").list.get(pl.col("hold")),
            leave_at=pl.col("arrive_at") + pl.duration(minutes="handling", time_unit="us"),
            volume_l=pl.col("volume_l") - excess_l,
        )
    )
