"""The figures that differ between two runs. Each file in `sql/diff/` gives some of them."""

from collections.abc import Iterator
from typing import Any

from haulplan.diff.difference import Difference, compared
from haulplan.resources import read_sql
from haulplan.store.choosing import open_run
from haulplan.store.runs import Run
from haulplan.text import listed

TOTAL = "total"

_QUERIES: dict[str, dict[str, tuple[str, ...]]] = {
    "budget": {
        "budget": ("budget",),
        "budget_range": ("budget_range",),
        "budget_awarded": ("budget_awarded",),
        "budget_lanes": ("budget_lanes",),
    },
    "risk": {"yearly_risk": ("budget_lanes", "rates", "routes"), "routes": ("routes",)},
    "awards": {
        "award_totals": ("carrier_summary",),
        "award_carriers": ("carrier_awards",),
        "award_lanes": ("carrier_awards",),
    },
    "deliveries": {
        "deliveries": ("delivery_summary", "trips", "drops"),
        "unserved_orders": ("orders", "unserved_orders"),
    },
    "refuelling": {"refuelling": ("loop_costs",)},
    "rates": {"rates": ("rates",)},
    "supply": {"supply": ("supply_summary",)},
    "siting": {"siting": ("siting_sites",), "campaigns": ("siting_campaigns",)},
}
"""By section: each file, and the tables that it needs."""

_STAGE_OF = {"risk": "routes", "awards": "carriers"}
_AMOUNTS = ("cost", "quantity_t", "trips", "delivered_l", "unserved_l")
"""Where only one run has a row for these, the other has 0."""

_Figures = dict[tuple[str, str | None, str], Any]


def result_differences(before: Run, after: Run) -> Iterator[Difference]:
    """Every total, and each part that moved, largest first."""
    old, new = _figures(before), _figures(after)
    is_one_flow = before.manifest["flow"] == after.manifest["flow"]
    for section, queries in _QUERIES.items():
        rows = [
            row
            for query in queries
            if is_one_flow or (query in old and query in new)
            for row in _differences(section, old.get(query, {}), new.get(query, {}))
        ]
        subjects = list(dict.fromkeys([TOTAL, *(row.subject for row in rows)]))
        yield from sorted(rows, key=lambda row: (subjects.index(row.subject), _rank(row)))


def _rank(row: Difference) -> tuple[object, ...]:
    if row.subject == TOTAL:
        return (row.item or "",)
    return row.figure, -abs(row.change or 0), row.item or ""


def _differences(section: str, old: _Figures, new: _Figures) -> Iterator[Difference]:
    for key in dict.fromkeys([*old, *new]):
        subject, _, figure = key
        absent = 0.0 if subject != TOTAL and figure in _AMOUNTS and old and new else None
        row = compared(section, *key, old.get(key, absent), new.get(key, absent))
        if subject == TOTAL or (row.before != row.after and row.change != 0):
            yield row


def _figures(run: Run) -> dict[str, _Figures]:
    answerable = {
        query: tables
        for queries in _QUERIES.values()
        for query, tables in queries.items()
        if all(table in run.manifest["tables"] for table in tables)
    }
    needed = [table for tables in answerable.values() for table in tables]
    with open_run(run.folder, run.manifest, needed) as connection:
        connection.execute("SET threads = 1")  # Rows then come in one order.
        rows = {q: connection.sql(read_sql(f"diff/{q}.sql")).fetchall() for q in answerable}
    return {q: {row[:3]: row[3] for row in rows[q] if row[3] is not None} for q in rows}


def doubts(before: Run, after: Run, results: list[Difference]) -> Iterator[str]:
    """Why a difference may not be what it seems."""
    if before.manifest["flow"] != after.manifest["flow"]:
        yield "The runs are of different flows, so only what both hold is compared."
    for run in (before, after):
        if run.manifest["status"] != "complete":
            yield f"{run.run_id} has parts with no plan, which its totals leave out."
    moved = {_STAGE_OF.get(row.section, row.section) for row in results if row.change != 0}
    if stages := sorted(moved & {*_unproved_stages(before), *_unproved_stages(after)}):
        yield (
            f"Not every search in {listed(stages)} was proved best, so a small difference there "
            "may be chance; the solves table has the gaps."
        )


def _unproved_stages(run: Run) -> list[str]:
    if "solves" not in run.manifest["tables"]:
        return []
    with open_run(run.folder, run.manifest, ["solves"]) as connection:
        found = connection.sql(read_sql("diff/unproved_stages.sql")).fetchall()
    return [stage for (stage,) in found]
