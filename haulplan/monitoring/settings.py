"""The `[schedules]` and `[alerts]` settings."""

from haulplan.settings import Section


class ScheduleSettings(Section):
    """When `haulplan serve` runs each flow."""


class AlertSettings(Section):
    """Whom to tell, and of what."""
