"""Warning of a setting that keeps a dated run from planning for its date."""

from haulplan.dispatch.settings import DeliveriesSettings
from haulplan.settings import Settings


def pinned_start(settings: Settings) -> list[str]:
    start, day = settings.of(DeliveriesSettings).start, settings.general.today
    if not start or start.date() == day:
        return []
    return [f"deliveries.start is set, so deliveries are planned from {start}, and not for {day}"]
