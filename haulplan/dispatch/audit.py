"""Checking a plan from its tables alone, in SQL that shares nothing with the planning."""

import datetime
from collections.abc import Mapping
from zoneinfo import ZoneInfo

import polars as pl

from haulplan.database import connect
from haulplan.dispatch.settings import DeliveriesSettings
from haulplan.resources import SQL_DIR, read_sql
from haulplan.settings import Settings
from haulplan.stage import Frames

_RULES = {"deliveries": ("dispatch", "tours"), "siting": ("dispatch",)}


def audit_plan(
    stage: str, tables: Frames, settings: Settings, *, rules_only: bool = False, **variables: object
) -> list[str]:
    """Run the rules in `sql/audits/` and, unless `rules_only`, the stage's own folder.

    Any row returned is a broken rule. `sql/dispatch/audit_<stage>.sql` first says which tables
    hold the plan, its tanks and their demand.
    """
    rules = settings.of(DeliveriesSettings)
    clock = _clock(settings)
    variables |= rules.model_dump(exclude={"start", "weights"})
    variables |= {"start": clock["second"][0], "end": clock["second"][-1]}
    folders = [*_RULES[stage], *([] if rules_only else [stage])]
    files = [f for name in folders for f in (SQL_DIR / "audits" / name).glob("*.sql")]
    broken = []
    with connect(tables={**_in_seconds(tables), "clock": clock}, variables=variables) as connection:
        for script in ("audits/macros", f"dispatch/audit_{stage}", "dispatch/audit_facts"):
            connection.execute(read_sql(f"{script}.sql"))
        for file in sorted(files):
            rows = connection.sql(file.read_text(encoding="utf-8")).pl()
            if rows.height:
                broken.append(f"{file.stem}: {rows.height} rows, such as {rows.row(0, named=True)}")
    return broken


def _in_seconds(tables: Frames) -> Mapping[str, pl.DataFrame]:
    seconds = pl.selectors.datetime().dt.epoch("us") / 1e6
    return {name: frame.with_columns(seconds) for name, frame in tables.items()}


def _clock(settings: Settings) -> pl.DataFrame:
    """One row for each minute of the horizon, with the local time and its shift."""
    rules, zone = settings.of(DeliveriesSettings), ZoneInfo(settings.general.time_zone)
    start = rules.start or datetime.datetime(*settings.general.today.timetuple()[:3])
    start = start.replace(tzinfo=start.tzinfo or zone).astimezone(zone)
    end = start + datetime.timedelta(days=rules.days, seconds=30)
    shifts = list(settings.general.shifts.items())
    rows = []
    for second in range(int(start.timestamp()), int(end.timestamp()) + 1, 60):
        local = datetime.datetime.fromtimestamp(second, zone)
        hour = local.hour + local.minute / 60 + 1e-4
        begun = [name for name, starts in shifts if starts <= hour]
        midnight = datetime.datetime.combine(local.date(), datetime.time(), zone).timestamp()
        shift = begun[-1] if begun else shifts[-1][0]
        rows.append((second, local.date(), local.time(), midnight, shift))
    columns = ["second", "local_date", "local_time", "midnight", "shift"]
    return pl.DataFrame(rows, columns, orient="row")
