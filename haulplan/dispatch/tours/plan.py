"""A plan of tours apart from any search: one row for each loading and visit."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from haulplan.dispatch.problem import Floats, Integers
from haulplan.dispatch.tours.search.layouts import DEPOT, NODE, SHORT_COST, Model, State, need_width

IS_VISIT = pl.col("customer") != DEPOT


@dataclass(frozen=True)
class Plan:
    nodes: pl.DataFrame
    """Each truck's nodes in order, from its start to its end, with `trip` numbered throughout."""
    litres: Integers
    """By node, and by need within its customer."""
    prices: Floats
    """These chose the ways between the nodes."""
    faults: float
    """What its shortages, and loads under their minimum, cost the search."""
    cost: float

    @property
    def rank(self) -> tuple[float, float]:
        return self.faults, self.cost

    @property
    def has_short_tanks(self) -> bool:
        return self.faults >= SHORT_COST

    def is_better(self, other: "Plan") -> bool:
        return (self.faults, self.cost + 1e-7 * (1 + abs(self.cost))) < other.rank

    def stops(self) -> pl.DataFrame:
        """The nodes between the trucks' starts and ends, with their `row` in `litres`."""
        position = pl.col("position")
        returns = pl.when(~IS_VISIT).then(pl.col("at").shift() + pl.col("gap")).shift(-1)
        nodes = self.nodes.with_row_index("row").with_columns(return_at=returns.backward_fill())
        return nodes.filter(position > 0, position < position.max().over("truck"))

    def as_start(self) -> tuple[pl.DataFrame, Integers]:
        stops = self.stops()
        return stops, self.litres[stops["row"].to_numpy()]

    def deliveries(self, model: Model) -> pl.DataFrame:
        """One row per visit and need served."""
        row, offset = np.nonzero(self.litres)
        visits = self.nodes.select("truck", "trip", "position", "depot", "customer", "at")[row]
        need = model.customers["first_need"][visits["customer"].to_numpy()] + offset
        return visits.with_columns(
            row=row,
            need=need,
            product=model.needs["product"][need],
            litres=self.litres[row, offset],
        )


def plan_of(model: Model, state: State, prices: Floats, score: float) -> Plan:
    counts = state.tours["nodes"]
    truck, position = np.nonzero(np.arange(counts.max()) < counts[:, None])
    rows = state.nodes[truck, position]
    litres = np.zeros((len(rows), need_width(model.customers)), np.int64)
    visit = np.flatnonzero(rows["customer"] != DEPOT)
    customers = model.customers[rows["customer"][visit]]
    widths = customers["end_need"] - customers["first_need"]
    which, offset = np.nonzero(np.arange(litres.shape[1]) < widths[:, None])
    needs, ordinals = customers["first_need"][which] + offset, rows["ordinal"][visit[which]]
    litres[visit[which], offset] = state.litres[needs, ordinals]
    nodes = pl.DataFrame({name: rows[name] for name in NODE.names or ()}).with_columns(
        truck=truck,
        position=position,
        trip=(~IS_VISIT).cum_sum().cast(pl.Int64),
        depot=pl.when(~IS_VISIT).then("place").forward_fill(),
    )
    number = nodes.select(pl.col("trip") - pl.min("trip").over("truck")).to_series().to_numpy()
    is_light = (
        (state.trips["lack_l"][truck, number] > 0)
        & (number > 0)
        & (number < state.tours["trips"][truck])
    )
    cost = float(state.tours["cost"].sum())
    return Plan(nodes.with_columns(is_light=is_light), litres, prices, round(score - cost, 4), cost)
