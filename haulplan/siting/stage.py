"""The siting stage."""

import time
from dataclasses import replace

from haulplan.dispatch.audit import audit_plan
from haulplan.dispatch.inputs import READS
from haulplan.settings import Settings
from haulplan.siting.settings import SitingSettings
from haulplan.siting.tables import CAMPAIGNS, OUTPUTS, SITE_DRAWS
from haulplan.siting.typical_week import with_typical_week
from haulplan.stage import Frames, Read, Stage, StageInput, StageResult


def compute(given: StageInput) -> StageResult:
    started = time.monotonic()
    from haulplan.siting.planning import plan_siting

    settings = with_typical_week(given.tables, given.settings)
    return plan_siting(replace(given, settings=settings), started)


def audit(tables: Frames, settings: Settings) -> list[str]:
    life_years = settings.of(SitingSettings).life_years
    return [
        f"{design}: {rule}"
        for design in ("before", "after")
        for rule in audit_plan(
            "siting",
            tables,
            with_typical_week(tables, settings),
            rules_only=design == "before",
            design=design,
            life_years=life_years,
        )
    ]


STAGE = Stage(
    name="siting",
    description="Which stations to open and which campaigns to buy.",
    flows=("yearly",),
    inputs=(SITE_DRAWS, CAMPAIGNS),
    reads=(Read("site_draws", optional=True), Read("campaigns", optional=True), *READS),
    writes=OUTPUTS,
    settings=SitingSettings,
    reads_settings=("deliveries",),
    compute=compute,
    audit=audit,
)
