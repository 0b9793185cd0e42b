"""The budget, one of its lines or one lane, down to what it is made of."""

import calendar
import shlex

from haulplan.errors import Fault, InputError
from haulplan.explain.explanation import Explanation, Section, with_shares
from haulplan.explain.names import choose_name
from haulplan.explain.wording import money, percent
from haulplan.resources import read_sql
from haulplan.store.reading import Record, RunReader, reading
from haulplan.store.runs import Run

_TABLES = (
    *("budget", "budget_lanes", "budget_range", "budget_awarded", "rates", "lanes", "sites"),
    *("shipments", "retail_costs", "growth", "siting_sites", "siting_campaigns", "campaigns"),
)
_PARTS_OF_LINE = {
    "procurement": ("lanes", "By lane"),
    "retail": ("depots", "By depot"),
    "openings": ("stations", "By station"),
    "campaigns": ("campaigns", "By campaign"),
    None: ("sources", "By lane, depot, station and campaign"),
}
_WHOLE = "total"


def explain_budget(
    run: Run,
    name: str | None = None,
    *,
    region: str | None = None,
    product_id: str | None = None,
    month: int | None = None,
) -> Explanation:
    """`name` is a line or a lane; without it, the whole budget."""
    with reading(run, _TABLES) as reader:
        subject = _line_and_lane(reader, name) | {
            "region": _filter(reader, region, "region", "--region", "a region"),
            "product_id": _filter(reader, product_id, "product_id", "--product", "a product"),
            "month": month,
        }
        reader.set(**subject, inflation_share=reader.settings["budget"]["inflation_share"])
        reader.connection.execute(read_sql("explain/budget/wanted.sql"))
        (whole,) = reader.rows("explain/budget/whole.sql")
        if not whole["row_count"]:
            expected = f"filters that leave some of the budget; it has none for {_scope(subject)}"
            raise InputError([Fault("explain budget", expected)])
        reader.define("site_growth", "budget/site_growth.sql")
        reader.define("parts", "explain/budget/parts.sql")
        sections = _sections(reader, subject, whole)
        notes = _notes(reader, subject)
    return Explanation(run, subject, whole["cost"], _headline(subject, whole, run), sections, notes)


def _line_and_lane(reader: RunReader, name: str | None) -> Record:
    lines = reader.values("SELECT DISTINCT line FROM budget")
    lanes = reader.values("SELECT DISTINCT lane_id FROM budget_lanes")
    kind = f"a line ({', '.join(sorted(lines))}) or a lane in the budget"
    name = _WHOLE if name is None else choose_name(name, [_WHOLE, *lines, *lanes], "LINE", kind)
    if name == _WHOLE or name in lines:
        return {"line": name if name in lines else None, "lane_id": None}
    return {"line": "procurement", "lane_id": name}


def _filter(reader: RunReader, typed: str | None, column: str, flag: str, kind: str) -> str | None:
    if typed is None:
        return None
    known = reader.values(f"SELECT DISTINCT {column} FROM budget")
    return choose_name(typed, known, flag, f"{kind} in the budget")


def _sections(reader: RunReader, subject: Record, whole: Record) -> list[Section]:
    total = whole["cost"]

    def section(name: str, title: str, rows: list[Record], can_fold: bool = False) -> Section:
        return Section(name, title, with_shares(rows, total), total, can_fold=can_fold)

    def split(name: str, title: str, column: str) -> Section:
        reader.set(split=column)
        return section(name, title, reader.rows("explain/budget/split.sql"), column != "month")

    is_procurement = subject["line"] == "procurement"
    sections = [] if subject["line"] else [split("lines", "By line", "line")]
    sections.append(split(*_PARTS_OF_LINE[subject["line"]], "name"))
    views = [split("regions", "By region", "region"), split("products", "By product", "product_id")]
    if subject["lane_id"]:
        views.append(split("truck_types", "By truck type", "truck_type"))
        views.append(split("months", "By month", "month"))
    sections += (view for view in views if len(view.rows) > 1)
    if is_procurement:
        kinds = reader.rows("explain/budget/cost_kinds.sql")
        sections.append(section("cost_groups", "By kind of cost", kinds))
    if whole["last_year_cost"]:
        steps = reader.rows("explain/budget/bridge.sql")
        sections.append(Section("bridge", "From last year", steps, total, "next year"))
    return sections


def _scope(subject: Record) -> str:
    month = calendar.month_name[subject["month"] or 0]
    names = (subject["line"], subject["lane_id"], subject["region"], subject["product_id"], month)
    return ", ".join(filter(None, names))


def _headline(subject: Record, whole: Record, run: Run) -> list[str]:
    scope = f" for {scope}" if (scope := _scope(subject)) else ""
    lines = [f"Next year's budget{scope} is {money(whole['cost'], run)}."]
    if whole["unpriced_volume_l"]:
        lines.append(
            f"What was paid for {whole['unpriced_volume_l']:,.0f} l last year is not known, "
            "so no change is given for the whole."
        )
    elif paid := whole["last_year_cost"]:
        lines.append(f"That is {whole['cost'] / paid - 1:+.1%} on last year's {money(paid, run)}.")
    return lines


def _notes(reader: RunReader, subject: Record) -> list[str]:
    run = reader.run
    notes: list[str] = []
    if not any(value for name, value in subject.items() if name != "line"):
        notes += (
            f"Nine times in ten it lies between {row['p05']:,.0f} and {row['p95']:,.0f}. A "
            f"contingency of {money(row['contingency'], run)} gives "
            f"{percent(row['confidence'])} confidence. Only procurement is simulated."
            for row in reader.select("FROM budget_range")
            if row["line"] == (subject["line"] or _WHOLE)
        )
    notes += (
        f"At the tender's awarded prices it would be {money(row['cost'], run)} instead."
        for row in reader.rows("explain/budget/awarded.sql")
    )
    if subject["lane_id"]:
        words = ["haulplan", "explain", "rate", subject["lane_id"], "--run", run.run_id]
        notes.append(f"For its rates: {shlex.join(words)}")
    elif subject["line"] in (None, "procurement"):
        notes.append("For one lane: haulplan explain budget LANE")
    return notes
