"""The planned period, counted in elapsed minutes so that a change of clocks cannot distort it."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl
from numpy.typing import NDArray

from haulplan.dispatch.settings import DeliveriesSettings
from haulplan.settings import Settings

MINUTES_PER_DAY = 1440
_MICROSECONDS_PER_MINUTE = 60_000_000


@dataclass(frozen=True)
class Horizon:
    start: datetime.datetime
    """In UTC."""
    minutes: int
    days: float
    time_zone: str

    @classmethod
    def of(cls, settings: Settings) -> "Horizon":
        rules, zone = settings.of(DeliveriesSettings), ZoneInfo(settings.general.time_zone)
        start = rules.start or datetime.datetime.combine(settings.general.today, datetime.time())
        start = start.astimezone(zone) if start.tzinfo else start.replace(tzinfo=zone)
        end = start + datetime.timedelta(days=rules.days)
        minutes = max(round((end.timestamp() - start.timestamp()) / 60), 1)
        return cls(start.astimezone(datetime.UTC), minutes, rules.days, zone.key)

    @property
    def end(self) -> datetime.datetime:
        return self.start + datetime.timedelta(minutes=self.minutes)

    @property
    def midnight(self) -> datetime.datetime:
        """When the local day of the start began."""
        local = self.start.astimezone(ZoneInfo(self.time_zone))
        return local.replace(hour=0, minute=0, second=0, fold=0).astimezone(datetime.UTC)

    def minute_of(self, column: str) -> pl.Expr:
        return (pl.col(column) - self.start).dt.total_microseconds() / _MICROSECONDS_PER_MINUTE

    def instant(self, minute: pl.Expr) -> pl.Expr:
        return pl.lit(self.start) + pl.duration(minutes=minute, time_unit="us")

    def in_words(self, instant: datetime.datetime) -> str:
        return f"{instant.astimezone(ZoneInfo(self.time_zone)):%Y-%m-%d %H:%M}"

    def daily(self, from_s: float, until_s: float) -> NDArray[np.bool_]:
        """For each minute, whether the local clock is in a range that may pass midnight."""
        after, before = self._clock_s >= from_s, self._clock_s < until_s
        return after & before if from_s < until_s else after | before

    def shift_numbers(self, shifts: Mapping[str, float]) -> NDArray[np.int64]:
        """For each minute, the position of its shift."""
        starts_s = [round(hour * 3600) for hour in shifts.values()]
        return (np.searchsorted(starts_s, self._clock_s, side="right") - 1) % len(shifts)

    @cached_property
    def _clock_s(self) -> NDArray[np.int64]:
        instants = pl.datetime_range(self.start, self.end, "1m", eager=True)
        clock = instants.dt.convert_time_zone(self.time_zone).dt.time()
        return (clock.cast(pl.Int64) // 10**9).to_numpy()


def runs(is_on: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """The first and last minute of each unbroken stretch."""
    edges = np.flatnonzero(np.diff(is_on, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), (edges[1::2] - 1).tolist(), strict=True))


def whole_minutes(hours: pl.Expr) -> pl.Expr:
    """Rounded up, so that a plan never counts on time it does not have."""
    return (hours * 60 - 1e-6).ceil().clip(0, 1e9).cast(pl.Int64)
