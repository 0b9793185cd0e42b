"""Kernels that plan one station's visits in the gaps that the other stations leave."""

import numpy as np

from haulplan.dispatch.compiled import inner, kernel
from haulplan.dispatch.direct.arrays import (
    ARRIVAL,
    LOAD,
    NONE,
    SLOT,
    TRUCK,
    Model,
    Style,
    Timetable,
)
from haulplan.dispatch.direct.labels import (
    BEST,
    DRAFT,
    FIRST_LABEL,
    GOAL,
    RANKINGS,
    ROOT,
    SHORTAGE_PRICE,
    STOCK,
    Labels,
    Task,
    try_loads,
)
from haulplan.dispatch.direct.timetable import due_minute, free_arrival, run_out
from haulplan.dispatch.horizon import MINUTES_PER_DAY
from haulplan.dispatch.problem import Integers


@kernel
def plan_station(
    model: Model, table: Timetable, style: Style, task: Task, labels: Labels, visits: Integers
) -> int:
    """Write the best visits found at the end of `visits`, and return the row where they start."""
    np.random.seed(style.seed)
    rows = FIRST_LABEL + RANKINGS * task.buckets
    _start(model, style, task, labels, rows)
    for label in range(rows):
        if label == ROOT or (label >= FIRST_LABEL and _is_worth_extending(task, labels, label)):
            _extend(model, table, style, task, labels, label)
    row, label = len(visits), BEST
    while labels.parent[label] != NONE:
        row -= 1
        for column in range(visits.shape[1]):
            visits[row, column] = labels.visits[label, column]
        label = labels.parent[label]
    return row


@inner
def _start(model: Model, style: Style, task: Task, labels: Labels, rows: int) -> None:
    for row in range(rows):
        labels.rank[row], labels.cost[row], labels.parent[row] = np.inf, np.inf, NONE
    for column in range(labels.visits.shape[1]):
        labels.visits[DRAFT, column] = 0
    points = 0
    for p in range(task.tanks):
        tank, facts = task.first_tank + p, model.tanks[task.first_tank + p]
        points += run_out(model.least_l, tank, 0, facts["safety_l"], facts["final_l"], 0)
        uncovered_l = model.least_l[tank, -1]
        goals_l = facts["final_l"], uncovered_l, uncovered_l - facts["safety_l"]
        labels.litres[GOAL, p] = goals_l[style.thrift]
    labels.cost[ROOT], labels.cost[BEST] = 0.0, SHORTAGE_PRICE * points


@inner
def _is_worth_extending(task: Task, labels: Labels, label: int) -> bool:
    for other in range(label - (label - FIRST_LABEL) % RANKINGS, label):
        if labels.cost[other] == labels.cost[label] and (
            labels.visits[other, ARRIVAL] == labels.visits[label, ARRIVAL]
            and labels.visits[other, LOAD] == labels.visits[label, LOAD]
        ):
            return False
    missing_l = 0
    for p in range(task.tanks):
        missing_l += max(labels.litres[GOAL, p] - labels.supplied_l[label, p], 0)
    return bool(labels.cost[label] + task.cost_per_l * missing_l < labels.cost[BEST])


@inner
def _extend(
    model: Model, table: Timetable, style: Style, task: Task, labels: Labels, label: int
) -> None:
    station = model.stations[model.tanks[task.first_tank]["station"]]
    cheapest = np.inf
    for service in range(station["first_service"], station["end_service"]):
        cheapest = min(cheapest, model.services[service]["cost"])
    since = labels.visits[label, ARRIVAL]
    for service in range(station["first_service"], station["end_service"]):
        if model.services[service]["cost"] > style.reach * (cheapest + 1e-9):
            continue
        due = _take_stock(model, table, task, labels, label, model.services[service]["fleet"])
        if due == NONE:
            continue
        for attempt in range(2 if style.haste > 0 else 1):
            target = due - int(attempt * style.haste * np.random.random() * (due - since))
            is_loaded = _try_slots(model, table, style, task, labels, label, service, target, True)
            # Later may mean a shortage, but a truck may be free then, or a full load fit.
            delay, is_done = 1, is_loaded and style.haste == 0
            while not is_done and target + delay < model.least_l.shape[1]:
                later = target + delay
                is_done = _try_slots(
                    model, table, style, task, labels, label, service, later, False
                )
                delay = 2 * delay + 30 if model.full_loads else 16 * delay + 30


@inner
def _take_stock(
    model: Model, table: Timetable, task: Task, labels: Labels, label: int, fleet: int
) -> int:
    """Note what the label's own visits leave of a fleet and its depot's stock.

    Returns when the next tank that this depot can help falls due.
    """
    depot = model.fleets[fleet]["depot"]
    for truck in range(model.fleets[fleet]["first_truck"], model.fleets[fleet]["end_truck"]):
        labels.ready[truck], labels.worked[truck] = 0, 0
    for p in range(task.tanks):
        product = model.tanks[task.first_tank + p]["product"]
        labels.litres[STOCK, p] = table.stock_left_l[depot, product]
    earlier = label
    while earlier != ROOT:
        visit, slot = labels.visits[earlier], model.slots[labels.visits[earlier, SLOT]]
        labels.ready[visit[TRUCK]] = max(labels.ready[visit[TRUCK]], visit[ARRIVAL] + slot["tail"])
        labels.worked[visit[TRUCK]] += slot["lead"] + slot["tail"]
        if model.fleets[slot["fleet"]]["depot"] == depot:
            for p in range(task.tanks):
                labels.litres[STOCK, p] -= visit[LOAD + p]
        earlier = labels.parent[earlier]
    due = NONE
    for p in range(task.tanks):
        if labels.supplied_l[label, p] < labels.litres[GOAL, p] and labels.litres[STOCK, p] > 0:
            minute = due_minute(model.least_l, task.first_tank + p, labels.supplied_l[label, p])
            due = minute if due == NONE else min(due, minute)
    return due if due == NONE else max(due, labels.visits[label, ARRIVAL])


@inner
def _try_slots(
    model: Model,
    table: Timetable,
    style: Style,
    task: Task,
    labels: Labels,
    label: int,
    service: int,
    target: int,
    backwards: bool,
) -> bool:
    """Try the free arrival nearest to `target` on one side, and cheaper ones within a day of it."""
    first_slot, end_slot = (
        model.services[service]["first_slot"],
        model.services[service]["end_slot"],
    )
    first = labels.visits[label, ARRIVAL] if backwards else target
    last = target if backwards else model.least_l.shape[1]
    cheapest, nearest, is_loaded = np.inf, NONE, False
    for step in range(end_slot - first_slot):
        index = first_slot + step if backwards else end_slot - 1 - step
        slot = model.slots[index]
        low, high = max(slot["first"], first), min(slot["last"], last)
        is_nearer = high > nearest if backwards else low < nearest
        if low > high or (slot["cost"] >= cheapest and not is_nearer):
            continue
        truck, arrival = _free_truck(model, table, labels, index, low, high, backwards)
        if truck == NONE:
            continue
        draft = labels.visits[DRAFT]
        draft[SLOT], draft[TRUCK], draft[ARRIVAL] = index, truck, arrival
        if try_loads(model, style, task, labels, label):
            if not is_loaded or (arrival > nearest) == backwards:
                nearest = arrival
            is_loaded, cheapest = True, min(cheapest, slot["cost"])
            first = max(first, nearest - MINUTES_PER_DAY)
            last = min(last, nearest + MINUTES_PER_DAY)
    return is_loaded


@inner
def _free_truck(
    model: Model, table: Timetable, labels: Labels, index: int, first: int, last: int, latest: bool
) -> tuple[int, int]:
    slot = model.slots[index]
    fleet, lead, tail = model.fleets[slot["fleet"]], slot["lead"], slot["tail"]
    count = fleet["end_truck"] - fleet["first_truck"]
    offset = int(np.random.random() * count)
    best_truck, best_arrival = NONE, NONE
    for step in range(count):
        truck = fleet["first_truck"] + (step + offset) % count
        earliest = max(first, labels.ready[truck] + lead)
        if earliest > last or labels.worked[truck] + lead + tail > table.minutes_left[truck]:
            continue
        arrival = free_arrival(table, truck, lead, tail, earliest, last, latest)
        if arrival != NONE:
            best_truck, best_arrival = truck, arrival
            first, last = (arrival + 1, last) if latest else (first, arrival - 1)
    return best_truck, best_arrival
