"""How openings and campaigns move demand between tanks."""

from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl
from scipy import sparse

from haulplan.dispatch.demand import drawn_by_minute
from haulplan.dispatch.inputs import TANK
from haulplan.dispatch.network import Network
from haulplan.dispatch.problem import Floats, Integers, Problem
from haulplan.errors import Fault, InputError
from haulplan.siting.tables import DAYS_PER_YEAR
from haulplan.stage import Frames

Design = tuple[int, ...]
"""1 or 0 for each candidate, then a count for each campaign. Each place is called an option."""


@dataclass(frozen=True)
class Market:
    network: Network
    intervals: pl.DataFrame
    drawn_l: Floats
    """Today's demand, by tank and minute."""
    candidates: pl.DataFrame
    campaigns: pl.DataFrame
    draws: pl.DataFrame
    switches: pl.DataFrame
    """Both say which `option` moves `volume_l` over the horizon from tank `source` to `target`.
    A campaign shares its volume among its rows, in proportion to their sales."""
    _shares: dict[Design, sparse.csr_array | None] = field(default_factory=dict, init=False)

    @property
    def most(self) -> list[int]:
        return [1] * self.candidates.height + self.campaigns["max_count"].to_list()

    @property
    def unchanged(self) -> Design:
        return (0,) * len(self.most)

    @property
    def option_costs(self) -> Floats:
        """Over the horizon."""
        yearly: Floats = np.concatenate(
            [self.candidates["yearly_cost"], self.campaigns["yearly_cost"]]
        )
        return yearly * self.network.horizon.days / DAYS_PER_YEAR

    def shares(self, design: Design) -> sparse.csr_array | None:
        """What part of each tank's demand today (column) each tank (row) has under the design.

        None if the design would take more from some tank than it sells.
        """
        if design not in self._shares:
            self._shares[design] = self._moved_shares(design)
        return self._shares[design]

    def _moved_shares(self, design: Design) -> sparse.csr_array | None:
        counts, sales_l = np.array(design, np.int64), self.drawn_l[:, -1]
        option, source, target, volume_l = _arrays(self.draws)
        moved = counts[option] * volume_l / sales_l[source].clip(1e-9)
        opened = _moving(len(sales_l), source, target, moved)

        option, source, target, volume_l = _arrays(self.switches)
        reached_l = np.bincount(option, (opened @ sales_l)[source], len(counts))
        moved = counts[option] * volume_l / reached_l[option].clip(1e-9)
        switched = _moving(len(sales_l), source, target, moved)
        if min(opened.diagonal().min(initial=0), switched.diagonal().min(initial=0)) < -1e-9:
            return None
        return (switched @ opened).maximum(0)

    def is_open(self, design: Design) -> Floats:
        """1 or 0 for each tank."""
        closed = self.candidates.filter(np.array(design[: self.candidates.height]) == 0)
        is_closed = self.network.tanks["site_id"].is_in(closed["site_id"].to_list())
        return np.where(is_closed, 0.0, 1.0)

    def changed_tanks(self, old: Design, new: Design) -> Integers:
        before, after = self.shares(old), self.shares(new)
        assert before is not None and after is not None
        is_moved = abs(after - before).sum(axis=1) > 0
        return np.flatnonzero(is_moved | (self.is_open(old) != self.is_open(new)))

    def week(self, design: Design, only: Integers | None = None) -> Problem:
        """Tanks start half-way between safety stock and full, and must end no lower.

        With `only`, the problem holds just those tanks.
        """
        shares, is_open, network = self.shares(design), self.is_open(design), self.network
        assert shares is not None
        if only is not None:
            shares, is_open = shares[only], is_open[only]
            network = replace(network, tanks=network.tanks[only])
        safety_l = network.tanks["safety_l"].to_numpy() * is_open
        half_way_l = (safety_l + network.tanks["capacity_l"].to_numpy()) / 2 * is_open
        drawn_l = shares @ self.drawn_l if any(design) or only is not None else self.drawn_l
        return Problem(network, drawn_l, half_way_l, safety_l, half_way_l)

    def demand(self, design: Design) -> pl.DataFrame:
        """The design's demand, in the form of `tank_demand`."""
        shares, tanks = self.shares(design), self.network.tanks.select("tank", *TANK)
        assert shares is not None
        target, source, share = sparse.find(shares)
        moves = pl.DataFrame({"tank": source, "target": target, "share": share})
        return (
            self.intervals.join(tanks, on=TANK)
            .drop(TANK)
            .join(moves.cast({"tank": pl.Int64, "target": pl.Int64}), on="tank")
            .join(tanks, left_on="target", right_on="tank")
            .sort("target", "starts_at", "ends_at", "tank")
            .group_by(*TANK, "starts_at", "ends_at", maintain_order=True)
            .agg((pl.col("volume_l") * pl.col("share")).sum())
        )


def build_market(
    tables: Frames, network: Network, intervals: pl.DataFrame, life_years: float
) -> Market:
    drawn_l = drawn_by_minute(intervals, network.tanks, network.horizon)
    weeks = network.horizon.days / 7
    tanks = network.tanks.select("tank", *TANK).with_columns(sold_weekly_l=drawn_l[:, -1] / weeks)
    candidates = (
        tables["sites"]
        .filter(pl.col("opening_cost").is_not_null())
        .sort("site_id")
        .with_row_index("option")
        .with_columns(yearly_cost=pl.col("opening_cost") / life_years)
    )
    campaigns = tables["campaigns"].sort("campaign_id").with_row_index("option", candidates.height)
    draws = _paired(
        tables["site_draws"].join(candidates.select("option", "site_id"), on="site_id"),
        tanks,
        ("from_site", "product_id"),
        TANK,
    )
    everywhere = campaigns.join(tables["sites"].select("site_id", lies_in="region"), how="cross")
    switches = _paired(
        everywhere.filter(pl.col("region").is_null() | (pl.col("region") == pl.col("lies_in"))),
        tanks,
        ("site_id", "from_product"),
        ("site_id", "to_product"),
    )
    if faults := _overdrawn(draws, campaigns, switches):
        raise InputError(faults)
    volume_l = (pl.col("weekly_l") * weeks).alias("volume_l")
    moves = (rows.select("option", "source", "target", volume_l) for rows in (draws, switches))
    return Market(network, intervals, drawn_l, candidates, campaigns, *moves)


def _paired(
    rows: pl.DataFrame, tanks: pl.DataFrame, source: tuple[str, str], target: tuple[str, str]
) -> pl.DataFrame:
    return (
        rows.join(tanks.rename({"tank": "source"}), left_on=source, right_on=TANK)
        .join(tanks.select(*TANK, target="tank"), left_on=target, right_on=TANK)
        .sort("option", "source")
    )


def _overdrawn(draws: pl.DataFrame, campaigns: pl.DataFrame, switches: pl.DataFrame) -> list[Fault]:
    """These need the forecast, so they cannot be among the checks in SQL."""
    reached = switches.group_by("option").agg(pl.sum("sold_weekly_l"))
    sellers = {
        "that from_site sells": draws,
        "of from_product sold at stations that have both grades": campaigns.join(
            reached, on="option", how="left"
        ).with_columns(pl.col("sold_weekly_l").fill_null(0)),
    }
    return [
        Fault(file, f"at most the {sold_l:,.0f} l a week {words}", line, "weekly_l", f"{moved_l:g}")
        for words, rows in sellers.items()
        for file, line, moved_l, sold_l in rows.sort("source_line")
        .select("source_file", "source_line", "weekly_l", "sold_weekly_l")
        .iter_rows()
        if moved_l > sold_l * (1 + 1e-9)
    ]


def _arrays(moves: pl.DataFrame) -> tuple[Integers, Integers, Integers, Floats]:
    option, source, target, volume_l = (column.to_numpy() for column in moves)
    return option, source, target, volume_l


def _moving(tanks: int, source: Integers, target: Integers, share: Floats) -> sparse.csr_array:
    places = np.concatenate([target, source]), np.concatenate([source, source])
    moved = sparse.csr_array((np.concatenate([share, -share]), places), (tanks, tanks))
    return sparse.eye_array(tanks, format="csr") + moved
