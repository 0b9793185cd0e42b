"""Checking the `[schedules]` settings as Prefect will read them."""

import datetime
from collections.abc import Iterator
from zoneinfo import ZoneInfo

from prefect.server.schemas.schedules import CronSchedule

from haulplan.dispatch.settings import DeliveriesSettings
from haulplan.errors import Fault, InputError
from haulplan.monitoring.alerts import missing_webhook
from haulplan.monitoring.settings import AlertSettings, ScheduleSettings
from haulplan.settings import Settings

_EXPECTED = 'a cron schedule that falls due (minute hour day month weekday), such as "0 2 * * *"'


async def schedule_lines(settings: Settings) -> list[str]:
    """When each flow runs next, in words."""
    zone, lines, faults = settings.general.time_zone, [], []
    for flow, cron in settings.of(ScheduleSettings):
        if not cron.strip():
            lines.append(f"{flow:<9}only on request")
        elif due := await _next_due(cron, zone):
            lines.append(f"{flow:<9}{cron} in {zone}, next on {due:%Y-%m-%d at %H:%M}")
        else:
            faults.append(Fault("haulplan.toml", _EXPECTED, None, f"schedules.{flow}", cron))
    if faults:
        raise InputError(faults)
    return [*lines, *(f"warning  {doubt}" for doubt in _doubts(settings))]


async def _next_due(cron: str, zone: str) -> datetime.datetime | None:
    try:
        dates = await CronSchedule(cron=cron, timezone=zone).get_dates(1)
    except ValueError:
        return None
    return dates[0].astimezone(ZoneInfo(zone)) if dates else None


def _doubts(settings: Settings) -> Iterator[str]:
    fixed = {
        "planning_date": settings.general.planning_date,
        "deliveries.start": settings.of(DeliveriesSettings).start,
    }
    for key, value in fixed.items():
        if value:
            yield f"{key} is set, so every run will plan for {value}"
    if missing := missing_webhook(settings.of(AlertSettings)):
        yield f"no alert can be sent: {missing}"
