"""How the tanks fare under given deliveries, minute by minute."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from haulplan.dispatch.horizon import MINUTES_PER_DAY
from haulplan.dispatch.inputs import TANK
from haulplan.dispatch.problem import Floats, Integers, Problem

_NOISE_L = 1e-3


@dataclass(frozen=True)
class Stock:
    """By tank and minute."""

    problem: Problem
    arriving_l: Floats
    level_l: Floats
    """After that minute's deliveries."""
    unsold_l: Floats
    """Sales lost up to that minute."""
    lag_l: Floats
    """How far the deliveries before that minute fall short of what is needed by then."""

    @property
    def holding_cost(self) -> float:
        before = self.level_l[:, 1:].sum(axis=1) - self.arriving_l[:, 1:].sum(axis=1)
        litre_days = (self.level_l[:, :-1].sum(axis=1) + before) / 2 / MINUTES_PER_DAY
        return float(self.problem.tank_column("holding_cost_per_l_day") @ litre_days)

    @property
    def short_l(self) -> Floats:
        missing_l = self.problem.end_l - self.level_l[:, -1] + self.unsold_l[:, -1]
        short_l = np.maximum(self.lag_l.max(axis=1), missing_l)
        return np.where(short_l > _NOISE_L, short_l, 0)

    def shortages(self) -> pl.DataFrame:
        horizon = self.problem.network.horizon
        short_minute = _minute_before(self.lag_l > _NOISE_L).fill_null(horizon.minutes)
        return (
            self.problem.network.tanks.select("tank", "station", *TANK)
            .with_columns(
                short_at=horizon.instant(pl.lit(short_minute)),
                dry_at=horizon.instant(pl.lit(_minute_before(self.unsold_l > _NOISE_L))),
                short_l=self.short_l,
                unsold_l=self.unsold_l[:, -1],
            )
            .filter(pl.col("short_l") > 0)
        )

    def levels(self) -> pl.DataFrame:
        """The minutes at which a level jumps or bends, so that straight lines join the rows."""
        falls_l = np.diff(self.level_l, axis=1) - self.arriving_l[:, 1:]
        is_shown = self.arriving_l > 0
        is_shown[:, [0, -1]] = True
        is_shown[:, 1:-1] |= np.abs(np.diff(falls_l, axis=1)) > 1e-6
        tank, minute = np.nonzero(is_shown)
        network = self.problem.network
        return network.tanks.select(TANK)[tank].with_columns(
            at=network.horizon.instant(pl.lit(pl.Series(minute))),
            level_l=self.level_l[is_shown].round(6),
            delivered_l=self.arriving_l[is_shown],
        )


def simulate(problem: Problem, tank: Integers, minute: Integers, litres: Integers) -> Stock:
    arriving_l = np.zeros(problem.drawn_l.shape)
    np.add.at(arriving_l, (tank, minute), litres)
    # In place, as each array can take 500 MB. Until the last step a dry tank's level is negative.
    level_l = arriving_l.cumsum(axis=1)
    level_l += problem.opening_l[:, None]
    level_l -= problem.drawn_l
    lag_l = arriving_l - level_l
    unsold_l = lag_l.clip(0)
    np.maximum.accumulate(unsold_l, axis=1, out=unsold_l)
    lag_l += problem.safety_l[:, None]
    level_l += unsold_l
    return Stock(problem, arriving_l, level_l, unsold_l, lag_l)


def _minute_before(happens: np.typing.NDArray[np.bool_]) -> pl.Series:
    minute = np.where(happens.any(axis=1), (happens.argmax(axis=1) - 1).clip(0), np.nan)
    return pl.Series(minute, nan_to_null=True).cast(pl.Int64)
