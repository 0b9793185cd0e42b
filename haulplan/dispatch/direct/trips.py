"""Every direct trip that a network allows, whatever the demand."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from haulplan.database import connect
from haulplan.dispatch.compiled import Records, records
from haulplan.dispatch.direct.arrays import Model
from haulplan.dispatch.direct.loads import Patterns, load_patterns
from haulplan.dispatch.horizon import MINUTES_PER_DAY, Horizon, runs
from haulplan.dispatch.network import Network
from haulplan.dispatch.problem import Floats, Integers, Problem
from haulplan.resources import read_sql
from haulplan.settings import GeneralSettings

_SPAN = {"first_minute": pl.Int64, "last_minute": pl.Int64}


@dataclass(frozen=True)
class DirectTrips:
    slots: pl.DataFrame
    services: pl.DataFrame
    patterns: Patterns
    full_loads: bool
    stations: Records
    fleets: Records

    @cached_property
    def figures(self) -> Floats:
        """By slot: what one trip adds to cost, risk and emissions."""
        cost = pl.col("driving_cost") - pl.col("idle_saved")
        return self.slots.select(cost, "risk", "co2_kg").to_numpy()

    def model(self, problem: Problem, prices: Floats) -> Model:
        """The problem with one objective: cost, risk and emissions, each times its price."""
        return self._model(problem, self.figures @ prices, prices[0])

    def quickest_model(self, problem: Problem) -> Model:
        """The problem with the trucks' time as its only objective."""
        minutes = (self.slots["lead"] + self.slots["tail"]).to_numpy()
        return self._model(problem, minutes * len(minutes) / max(minutes.sum(), 1), 0.0)

    def _model(self, problem: Problem, slot_costs: Floats, money_price: float) -> Model:
        slots, services = (rows.copy() for rows in self._unpriced)
        slots["cost"] = slot_costs
        services["cost"] = np.minimum.reduceat(slot_costs, services["first_slot"])
        return Model(
            self.stations,
            services,
            slots,
            self.fleets,
            tank_records(problem, money_price),
            self.patterns.room_l,
            problem.least_l,
            problem.most_l,
            self.full_loads,
        )

    @cached_property
    def _unpriced(self) -> tuple[Records, Records]:
        slots = self.slots.select("station", "fleet", "service", "first", "last", "lead", "tail")
        quickest = slots.group_by("service").agg(minutes=(pl.col("lead") + pl.col("tail")).min())
        services = self.services.with_columns(cost=0.0).join(quickest, on="service")
        return records(slots.with_columns(cost=0.0)), records(services.sort("service"))


def tank_records(problem: Problem, money_price: float) -> Records:
    column, minutes = problem.tank_column, problem.network.horizon.minutes
    tanks = {
        "station": column("station"),
        "product": column("product"),
        "density": column("density_kg_per_l"),
        "holding": column("holding_cost_per_l_day") * money_price / MINUTES_PER_DAY,
        "final_l": problem.final_l,
        "safety_l": problem.safety_l.astype(np.int64),
        "usable_l": np.ceil(column("capacity_l") - problem.safety_l).astype(np.int64),
        "l_per_minute": np.maximum(problem.drawn_l[:, -1], 1) / minutes,
    }
    return records(pl.DataFrame(tanks))


def direct_trips(
    network: Network, windows: pl.DataFrame, general: GeneralSettings, full_loads: bool
) -> DirectTrips:
    horizon = network.horizon
    tables = {
        "legs": network.legs,
        "fleets": network.fleets,
        "stations": network.stations,
        "periods": _shift_periods(horizon, general.shifts),
        "openings": _openings(horizon, network.stations, windows),
    }
    with connect(tables=tables, variables={"horizon_minutes": horizon.minutes}) as connection:
        slots = connection.sql(read_sql("dispatch/slots.sql")).pl()
    slots = slots.with_columns(service=pl.struct("station", "fleet").rle_id().cast(pl.Int64))
    services = slots.select("service", "station", "fleet").unique(maintain_order=True)
    patterns, pattern_ranges = _patterns(network, services, full_loads)
    services = services.with_columns(
        **_ranges("slot", slots["service"], services.height),
        first_pattern=pattern_ranges[:, 0],
        end_pattern=pattern_ranges[:, 1],
    )
    stations = network.stations.select("station").with_columns(
        **_ranges("tank", network.tanks["station"], network.stations.height),
        **_ranges("service", services["station"], network.stations.height),
    )
    fleets = network.fleets.select("depot", "payload_kg").with_columns(
        **_ranges("truck", network.trucks["fleet"], network.fleets.height)
    )
    return DirectTrips(slots, services, patterns, full_loads, records(stations), records(fleets))


def _ranges(name: str, owners: pl.Series, count: int) -> dict[str, Integers]:
    edges = np.searchsorted(owners.to_numpy(), np.arange(count + 1))
    return {f"first_{name}": edges[:-1], f"end_{name}": edges[1:]}


def _shift_periods(horizon: Horizon, shifts: dict[str, float]) -> pl.DataFrame:
    """One row has no shift and spans the horizon, for legs that are the same at all hours."""
    numbers = horizon.shift_numbers(shifts)
    rows: list[tuple[str | None, int, int]] = [(None, 0, horizon.minutes)]
    for number, shift in enumerate(shifts):
        rows += ((shift, *span) for span in runs(numbers == number))
    return pl.DataFrame(rows, {"shift": pl.String, **_SPAN}, orient="row")


def _openings(horizon: Horizon, stations: pl.DataFrame, windows: pl.DataFrame) -> pl.DataFrame:
    seconds = (pl.col("opens", "closes").cast(pl.Int64) // 10**9).fill_null(0)
    daily = stations.join(windows, on="site_id", how="left").select("station", seconds)
    is_open = np.zeros((stations.height, horizon.minutes + 1), bool)
    for station, opens_s, closes_s in daily.iter_rows():
        is_open[station] |= horizon.daily(opens_s, closes_s)
    rows = [(station, *span) for station, minutes in enumerate(is_open) for span in runs(minutes)]
    return pl.DataFrame(rows, {"station": pl.Int64, **_SPAN}, orient="row")


def _patterns(
    network: Network, services: pl.DataFrame, full_loads: bool
) -> tuple[Patterns, Integers]:
    """All patterns in one table, and each service's range. Like services share their rows."""
    ranges = network.tanks.group_by("station").agg("fill_share", "density_kg_per_l")
    sizes = network.compartments.group_by("truck_type").agg("capacity_l")
    kinds = (
        services.join(network.fleets, on="fleet")
        .join(sizes, on="truck_type")
        .join(ranges, on="station")
        .sort("service")
        .group_by("capacity_l", "fill_share", "density_kg_per_l", "payload_kg", maintain_order=True)
        .agg("service")
    )
    spans = np.zeros((services.height, 2), np.int64)
    parts: list[Patterns] = []
    for sizes_l, shares, densities, payload_kg, members in kinds.iter_rows():
        first = sum(len(part.room_l) for part in parts)
        arrays = np.array(sizes_l), np.array(shares), np.array(densities)
        parts.append(load_patterns(*arrays, payload_kg, full_loads))
        spans[members] = first, first + len(parts[-1].room_l)
    most_tanks = max(ranges["fill_share"].list.len(), default=1)
    most_compartments = max(sizes["capacity_l"].list.len(), default=1)
    patterns = Patterns(
        _stacked([part.positions for part in parts], most_compartments),
        _stacked([part.compartment_l for part in parts], most_compartments),
        _stacked([part.room_l for part in parts], most_tanks),
        all(part.is_complete for part in parts),
    )
    return patterns, spans


def _stacked(blocks: list[Integers], width: int) -> Integers:
    padded = [np.pad(block, ((0, 0), (0, width - block.shape[1]))) for block in blocks]
    return np.concatenate([np.zeros((0, width), np.int64), *padded])
