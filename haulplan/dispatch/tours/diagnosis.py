"""Which limit leaves each tank short or order unserved, and whether every plan must."""

from functools import cached_property
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from haulplan.dispatch.problem import ROUNDING_L, Floats
from haulplan.dispatch.stock import Stock
from haulplan.dispatch.tours.case import Case
from haulplan.dispatch.tours.plan import IS_VISIT, Plan
from haulplan.dispatch.tours.search.layouts import NEVER, Model

_LIMIT = {"binding_limit": pl.String, "is_certain": pl.Boolean}


class Diagnosis:
    def __init__(self, case: Case, model: Model, plan: Plan) -> None:
        self._case, self._model, self._plan = case, model, plan
        self._stock_l = case.by_depot_and_product("left_l")
        self._round_trip_minutes = case.quickest[0] + case.quickest[1]

    def shortages(self, stock: Stock) -> pl.DataFrame:
        short = stock.shortages()
        # Tanks are the first needs, in their own order.
        rows = [
            self._limit(tank, short_l) for tank, short_l in short.select("tank", "short_l").rows()
        ]
        return short.hstack(pl.DataFrame(rows, _LIMIT, orient="row"))

    def unserved_orders(self, drops: pl.DataFrame) -> pl.DataFrame:
        served = drops.group_by("order_id").agg(served_l=pl.sum("volume_l"))
        orders = (
            self._case.orders.drop("served_l")
            .join(served, on="order_id", how="left")
            .join(self._case.needs.select("order_id", "need"), on="order_id", how="left")
            .with_columns(unserved_l=pl.col("volume_l") - pl.col("served_l").fill_null(0))
            .filter(pl.col("unserved_l") > 1e-3)
            .sort("order_id")
        )
        limits = [
            "travel_time" if need is None else self._limit(need, litres)[0]
            for need, litres in orders.select("need", "unserved_l").rows()
        ]
        limit = pl.lit(pl.Series(limits, dtype=pl.String))
        goes_on = (
            pl.max_horizontal("latest_at", "ready_at") > self._case.problem.network.horizon.end
        )
        can_wait = pl.col("is_outside") | goes_on & limit.is_in(["travel_time", "delivery_windows"])
        return orders.with_columns(
            reason=pl.when(can_wait).then(pl.lit("outside_horizon")).otherwise(limit)
        )

    def _limit(self, number: int, short_l: float) -> tuple[str, bool]:
        need = self._case.needs.row(number, named=True)
        reaches = self._round_trip_minutes[:, need["place"]] < NEVER
        can_go = reaches & (self._case.is_barred[:, need["place"]] == 0)
        certain = self._certain_limit(need, reaches, can_go)
        if certain is None:
            return self._likely_limit(need, short_l, can_go), False
        # Tours leave out the roads that are closed to some of the plan's products.
        return certain, certain in ("opening_stock", "depot_stock") or self._case.roads.is_empty()

    def _certain_limit(self, need: dict[str, Any], reaches: Any, can_go: Any) -> str | None:
        """What would leave the need short even with any number of trucks to itself."""
        least_l = np.ceil(self._curve(need["first_least"], need["first_most"]) - ROUNDING_L)
        most_l = np.floor(self._curve(need["first_most"], need["end_most"]) + ROUNDING_L)
        if least_l[0] > 0:
            return "opening_stock"
        if not can_go.any():
            return "barred_trucks" if reaches.any() else "no_route"
        if self._stock_l[:, need["product"]].sum() < need["final_l"]:
            return "depot_stock"
        is_open = np.zeros(len(least_l), bool)
        for first, last in (
            self._case.slots.filter(customer=need["customer"]).select("first", "last").rows()
        ):
            is_open[first : last + 1] = True
        out, back = (int(minutes[can_go, need["place"]].min()) for minutes in self._case.quickest)
        in_reach = np.zeros_like(is_open)
        in_reach[max(out, need["ready"]) : max(len(in_reach) - back, 0)] = True
        for limit, is_served in (
            ("travel_time", in_reach),
            ("delivery_windows", in_reach & is_open),
        ):
            minutes = np.flatnonzero(is_served)
            if (least_l[[*minutes, -1]] > [0, *most_l[minutes]]).any():
                return limit
        return "end_cover" if need["final_l"] > most_l[minutes].max(initial=0) else None

    def _likely_limit(self, need: dict[str, Any], short_l: float, can_go: Any) -> str:
        """The limit that this plan has used up."""
        loaded = self._plan.deliveries(self._model).filter(product=need["product"])
        left_l = self._stock_l[:, need["product"]] - np.bincount(
            loaded["depot"], loaded["litres"], len(self._stock_l)
        )
        may_load = self._may_load[can_go].any(axis=0)
        if left_l[may_load].max(initial=0) < (short_l if need["is_whole"] else min(short_l, 1000)):
            return "depot_stock"
        trucks = self._model.trucks[can_go]
        work = self._work.filter(can_go)
        trip = self._round_trip_minutes[can_go, need["place"]]
        if (trucks["minutes"] < self._model.rules[0]["horizon"]).all() and (
            trucks["minutes"] - work["minutes"].to_numpy() < trip
        ).all():
            return "truck_hours"
        has_time = (2 * work["minutes"].to_numpy() < trucks["minutes"]).any()
        is_spent = work["trips"].to_numpy() >= trucks["max_trips"]
        if (is_spent | (work["busiest_day"].to_numpy() + trip > trucks["daily_minutes"])).all():
            return "driving_limits"
        if has_time and self._model.rules[0]["has_minimum_loads"]:
            return "full_loads" if self._case.rules.full_loads_only else "min_load"
        loadings = self._plan.nodes.filter(~IS_VISIT, IS_VISIT.shift(-1))["place"]
        may_be_full = np.bincount(loadings, minlength=len(left_l)) >= self._model.depots["bays"]
        is_queued = has_time and may_be_full[may_load & (left_l > 0)].all()
        return "loading_bays" if is_queued else "fleet"

    def _curve(self, first: int, end: int) -> Floats:
        knots = self._model.knots[first:end]
        minutes = np.arange(self._model.rules[0]["horizon"] + 1)
        return np.asarray(np.interp(minutes, knots["minute"], knots["litres"]))

    @cached_property
    def _may_load(self) -> NDArray[np.bool_]:
        """By truck and depot: it is allowed there, and calls there or can drive there empty."""
        trucks, depots = self._case.trucks, len(self._stock_l)
        drives = self._model.links["minutes"][:, :, :depots, :depots].min(axis=1)
        can_call = drives[trucks["kind"].to_numpy(), trucks["start"].to_numpy()] < NEVER
        calls = self._plan.nodes.filter(~IS_VISIT)
        can_call[calls["truck"].to_numpy(), calls["place"].to_numpy()] = True
        return np.asarray(can_call & (self._case.is_barred[:, :depots] == 0))

    @cached_property
    def _work(self) -> pl.DataFrame:
        """By truck."""
        day = pl.when(~IS_VISIT).then("first_day").forward_fill().shift()
        drive = pl.col("drive") * (pl.col("position") > 0)
        return (
            self._plan.nodes.with_columns(day=day)
            .with_columns(driving=drive.sum().over("truck", "day"))
            .group_by("truck", maintain_order=True)
            .agg(
                minutes=pl.col("gap").slice(1).sum(),
                trips=pl.col("trip").n_unique() - 2,
                busiest_day=pl.max("driving"),
            )
        )
