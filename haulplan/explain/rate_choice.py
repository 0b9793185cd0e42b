"""Which of a lane's rates to explain, when the user leaves some of its key open."""

from dataclasses import dataclass

from haulplan.explain.names import choose_name
from haulplan.store.reading import Record, RunReader, reading
from haulplan.store.runs import Run
from haulplan.text import listed

_FLAGS = {
    "truck_type": ("--truck-type", "a truck type"),
    "product_id": ("--product", "a product"),
    "route_id": ("--route", "a route"),
}
_MOVEMENT = ("truck_type", "product_id", "month")


@dataclass(frozen=True)
class RateChoice:
    key: Record
    notes: list[str]


def choose_rate(reader: RunReader, wanted: Record, budget_run: Run | None) -> RateChoice:
    """Of the rates that fit, the one that prices most litres in the budget, or else the first."""
    lanes = reader.values("SELECT DISTINCT lane_id FROM rates")
    lane_id = choose_name(wanted["lane_id"], lanes, "LANE", "a lane with rates")
    reader.set(lane_id=lane_id)
    everything = options = reader.rows("explain/rate/options.sql")
    scope = lane_id
    for column, (flag, kind) in _FLAGS.items():
        if wanted[column] is not None:
            known = (option[column] for option in options)
            name = choose_name(wanted[column], known, flag, f"{kind} with a rate for {scope}")
            options = [option for option in options if option[column] == name]
            scope += f", {name}"
    options = [option for option in options if wanted["month"] in (None, option["month"])]

    volumes_l = _budgeted_litres(budget_run, lane_id) if budget_run else {}
    best = max(options, key=lambda o: (o["is_chosen"], volumes_l.get(_movement(o), 0)))
    key = {"lane_id": lane_id} | {name: best[name] for name in ("route_id", *_MOVEMENT)}
    notes = [_through_the_year(everything, key)]
    if any(wanted[name] is None for name in _MOVEMENT):
        is_budgeted = volumes_l.get(_movement(best))
        why = "prices most litres in the budget" if is_budgeted else "comes first"
        notes += [f"Of the rates that fit, this one {why}.", _other_choices(everything, key)]
    return RateChoice(key, notes)


def _movement(row: Record) -> tuple[object, ...]:
    return tuple(row[name] for name in _MOVEMENT)


def _budgeted_litres(run: Run, lane_id: str) -> dict[tuple[object, ...], float]:
    with reading(run, ["budget_lanes"]) as reader:
        reader.set(lane_id=lane_id)
        rows = reader.select("FROM budget_lanes WHERE lane_id = getvariable('lane_id')")
    return {_movement(row): row["volume_l"] for row in rows}


def _through_the_year(options: list[Record], key: Record) -> str:
    costs = [o["trip_cost"] for o in options if all(o[name] == key[name] for name in _FLAGS)]
    least, most = f"{min(costs):,.2f}", f"{max(costs):,.2f}"
    if least == most:
        return "This trip costs the same in every month."
    return f"Through the year this trip costs from {least} to {most}."


def _other_choices(options: list[Record], key: Record) -> str:
    others = {
        flag: sorted({option[column] for option in options} - {key[column]})
        for column, (flag, _) in _FLAGS.items()
    }
    choices = [f"{flag} {listed(names)}" for flag, names in others.items() if names]
    return f"For another: {'; '.join([*choices, '--month 1 to 12'])}."
