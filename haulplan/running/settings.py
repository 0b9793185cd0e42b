"""The `[execution]` settings."""

from haulplan.settings import Section


class ExecutionSettings(Section):
    """How and where stages run. None of these changes a result."""
