"""An explanation for programs: as one table, or as one JSON object. Nothing is rounded."""

import json

from haulplan.explain.explanation import Explanation
from haulplan.explain.wording import currency_of


def as_rows(explanation: Explanation) -> tuple[list[str], list[list[object]]]:
    """A row per section and part. Within a section, `cost` adds up to `total`."""
    sections = explanation.sections
    details = (column for section in sections for column in section.columns)
    columns = list(dict.fromkeys(["section", "part", "cost", "total", *details]))
    records = (
        row | {"section": section.name, "total": section.total}
        for section in sections
        for row in section.rows
    )
    return columns, [[record.get(column) for column in columns] for record in records]


def as_json(explanation: Explanation) -> str:
    sections = {}
    for section in explanation.sections:
        columns = section.columns
        rows = [{column: row.get(column) for column in columns} for row in section.rows]
        sections[section.name] = {"title": section.title, "total": section.total, "parts": rows}
    whole = {
        "run_id": explanation.run.run_id,
        "scenario": explanation.run.manifest["scenario"],
        "currency": currency_of(explanation.run),
        "subject": explanation.subject,
        "total": explanation.total,
        "headline": explanation.headline,
        "sections": sections,
        "notes": explanation.notes,
    }
    return json.dumps(whole, indent=1)
