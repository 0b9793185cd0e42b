"""The refuelling stage."""

from haulplan.refuelling.audit import audit
from haulplan.refuelling.inputs import ADDED_COLUMNS, FUEL_STATIONS, INPUTS, LOOPS
from haulplan.refuelling.outputs import OUTPUTS
from haulplan.refuelling.settings import RefuellingSettings
from haulplan.stage import Read, Stage, StageInput, StageResult


def compute(given: StageInput) -> StageResult:
    from haulplan.refuelling.pipeline import plan_refuelling

    return plan_refuelling(given)


STAGE = Stage(
    name="refuelling",
    description="Which road each long loop takes, at which pumps it stops and how much it buys.",
    flows=("nightly",),
    inputs=INPUTS,
    adds_columns=ADDED_COLUMNS,
    reads=(
        *(Read(table.name, optional=table not in (LOOPS, FUEL_STATIONS)) for table in INPUTS),
        # Its columns are needed only for the types that drive loops: see sql/checks/refuelling.
        Read("truck_types"),
        *(Read(name, optional=True) for name in ("roads", "sites", "products", "cash_flows")),
    ),
    writes=OUTPUTS,
    settings=RefuellingSettings,
    reads_planning_date=True,
    compute=compute,
    audit=audit,
)
