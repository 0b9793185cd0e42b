"""The deliveries stage."""

import time

from haulplan.deliveries.outputs import FRONT_TABLES, OUTPUTS
from haulplan.dispatch.audit import audit_plan
from haulplan.dispatch.inputs import ADDED_COLUMNS, INPUTS, READS
from haulplan.dispatch.settings import DeliveriesSettings
from haulplan.dispatch.tours import tables as tours
from haulplan.settings import Settings
from haulplan.stage import Frames, Read, Stage, StageInput, StageResult


def compute(given: StageInput) -> StageResult:
    started = time.monotonic()
    from haulplan.deliveries.planning import plan_deliveries

    return plan_deliveries(given, started)


def audit(tables: Frames, settings: Settings) -> list[str]:
    broken = audit_plan("deliveries", tables, settings)
    for (number,), summary in tables["delivery_front"].group_by("plan", maintain_order=True):
        plan = {name: tables[t.name].filter(plan=number) for name, t in FRONT_TABLES.items()}
        plan["delivery_summary"] = summary
        found = audit_plan("deliveries", {**tables, **plan}, settings, rules_only=True)
        broken += (f"plan {number} of the sweep: {rule}" for rule in found)
    return broken


STAGE = Stage(
    name="deliveries",
    description="Which truck takes what where, when and by which road.",
    flows=("nightly",),
    inputs=(*INPUTS, *tours.INPUTS),
    adds_columns={
        table: (*ADDED_COLUMNS.get(table, ()), *tours.ADDED_COLUMNS.get(table, ()))
        for table in ADDED_COLUMNS | tours.ADDED_COLUMNS
    },
    reads=(
        *(read for read in READS if read.table != "tanks"),
        *(Read(name, optional=True) for name in ("tanks", "road_scores")),
        *(Read(table.name, optional=True) for table in tours.INPUTS),
    ),
    refers_to_previous=("dispatched_trips",),
    reads_previous=tuple(table.name for table in tours.PLAN_TABLES),
    writes=OUTPUTS,
    settings=DeliveriesSettings,
    reads_planning_date=True,
    compute=compute,
    audit=audit,
)
