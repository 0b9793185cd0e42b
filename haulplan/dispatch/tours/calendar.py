"""The horizon's shifts and days, and the slots in which each customer can be visited."""

import itertools

import numpy as np
import polars as pl

from haulplan.dispatch.horizon import Horizon, runs
from haulplan.dispatch.problem import Integers

_LONGEST_SLOT_MINUTES = 720
_MOST_PIECES = 120
_SLOT = dict.fromkeys(
    ("customer", "first", "last", "opens", "closes", "shift", "shift_end"), pl.Int64
)


def clock(horizon: Horizon, shift: Integers) -> pl.DataFrame:
    """By minute: its stretch of one shift, and its local day."""
    minute = pl.col("minute")
    local = horizon.instant(minute).dt.convert_time_zone(horizon.time_zone)
    return (
        pl.DataFrame({"minute": np.arange(len(shift)), "shift": shift})
        .with_columns(period=pl.col("shift").rle_id(), day=local.dt.date().rle_id())
        .with_columns(day_start=minute.min().over("day"), day_end=minute.max().over("day") + 1)
    )


def periods(minutes: pl.DataFrame) -> pl.DataFrame:
    return (
        minutes.group_by("period", maintain_order=True)
        .agg(pl.first("shift"), first=pl.min("minute"), last=pl.max("minute"))
        .drop("period")
    )


def slots(
    customers: pl.DataFrame, windows: pl.DataFrame, minutes: pl.DataFrame, horizon: Horizon
) -> pl.DataFrame:
    """A visit keeps within one opening and leaves within one shift: from `opens` to `closes`.

    The search looks at one new trip a slot, so a tank that sells fast gets shorter ones, and a
    new slot starts wherever one of the customer's orders opens or closes.
    """
    seconds = windows.select("site_id", pl.col("opens", "closes").cast(pl.Int64) // 10**9)
    by_site = seconds.rows_by_key("site_id")
    spans = periods(minutes).rows()
    rows: list[tuple[int, ...]] = []
    columns = ("customer", "site_id", "handling", "first", "last", "pace_minutes", "changes")
    for customer, site_id, handling, first, last, pace, changes in customers.select(columns).rows():
        is_open = np.full(horizon.minutes + 1, site_id not in by_site)
        for opens_s, closes_s in by_site.get(site_id, ()):
            is_open |= horizon.daily(opens_s, closes_s)
        is_open[:first] = is_open[last + 1 :] = False
        longest = (
            max(min(pace, _LONGEST_SLOT_MINUTES), is_open.sum() / _MOST_PIECES) if pace else np.inf
        )
        for shift, starts, ends in spans:
            offset = max(starts - handling, 0)
            for since, until in runs(is_open[offset : max(ends - handling + 1, 0)]):
                opens, closes = since + offset, until + offset
                pieces = max(int(np.ceil((closes + 1 - opens) / max(longest, 1))), 1)
                even = np.linspace(opens, closes + 1, pieces + 1).astype(int).tolist()
                cuts = sorted({*even, *(cut for cut in changes if opens < cut <= closes)})
                rows += (
                    (customer, cut, next_cut - 1, opens, closes, shift, ends + 1)
                    for cut, next_cut in itertools.pairwise(cuts)
                )
    return pl.DataFrame(rows, _SLOT, orient="row")
