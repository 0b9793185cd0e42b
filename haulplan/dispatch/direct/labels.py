"""Kernels that extend a partial plan of one station by a load, and keep the promising results.

A label is a partial plan: its last visit, and the label before. Labels are filed in buckets by
the litres delivered so far. Each bucket keeps the best by each of three rankings.
"""

from typing import NamedTuple

import numpy as np

from haulplan.dispatch.compiled import inner
from haulplan.dispatch.direct.arrays import ARRIVAL, LOAD, NONE, PATTERN, SLOT, Model, Style
from haulplan.dispatch.direct.timetable import run_down, run_out
from haulplan.dispatch.problem import Floats, Integers

RANKINGS = 3
ROOT, BEST, DRAFT, FIRST_LABEL = range(4)
SHORTAGE_PRICE = 1e3
"""For one shortage point, where an ordinary trip costs about 1."""
GOAL, STOCK, WANTED = range(3)


class Labels(NamedTuple):
    visits: Integers
    supplied_l: Integers
    parent: Integers
    cost: Floats
    rank: Floats
    litres: Integers
    """By position: the GOAL for the horizon, the depot's STOCK, and what is WANTED now."""
    ready: Integers
    """By truck: when it is back from the trips of the label being extended."""
    worked: Integers


class Task(NamedTuple):
    first_tank: int
    tanks: int
    buckets: int
    goal_l: int
    cost_per_l: float
    """The least that driving can cost for a litre."""


def empty_labels(buckets: int, positions: int, trucks: int) -> Labels:
    rows = FIRST_LABEL + RANKINGS * buckets
    shapes = (rows, LOAD + positions), (rows, positions), (rows,), (3, positions), trucks, trucks
    visits, supplied_l, parent, litres, ready, worked = (np.zeros(s, np.int64) for s in shapes)
    return Labels(visits, supplied_l, parent, np.zeros(rows), np.zeros(rows), litres, ready, worked)


@inner
def try_loads(model: Model, style: Style, task: Task, labels: Labels, parent: int) -> bool:
    """File a few loads for the drafted slot, truck and arrival. False if nothing fits."""
    arrival, since = labels.visits[DRAFT, ARRIVAL], labels.visits[parent, ARRIVAL]
    slot = model.slots[labels.visits[DRAFT, SLOT]]
    cost = labels.cost[parent] + slot["cost"]
    cost += style.minute_price[slot["fleet"]] * (slot["lead"] + slot["tail"])
    for p in range(task.tanks):
        tank = task.first_tank + p
        points, labels.supplied_l[DRAFT, p] = run_down(
            model.least_l[tank, since],
            model.least_l[tank, arrival],
            model.tanks[tank]["safety_l"],
            labels.supplied_l[parent, p],
        )
        cost += SHORTAGE_PRICE * points
    if cost >= labels.cost[BEST]:
        return True

    left = model.least_l.shape[1] - 1 - arrival
    paces = int(left / style.pace_minutes + 0.5)
    is_loaded = False
    for variant in range(3 if paces > 1 and not model.full_loads else 2):
        lasts_until = arrival + left // paces if variant == 2 else NONE
        _set_wanted(model, task, labels, lasts_until)
        pattern = _best_pattern(model, task, labels, variant == 1)
        if pattern == NONE or (variant == 1 and pattern == labels.visits[DRAFT, PATTERN]):
            continue
        labels.visits[DRAFT, PATTERN] = pattern
        _file_draft(model, task, labels, parent, cost + _load_draft(model, style, task, labels))
        is_loaded = True
    return is_loaded


@inner
def _set_wanted(model: Model, task: Task, labels: Labels, lasts_until: int) -> None:
    for p in range(task.tanks):
        tank, supplied_l = task.first_tank + p, labels.supplied_l[DRAFT, p]
        up_to_l = model.most_l[tank, labels.visits[DRAFT, ARRIVAL]]
        if not model.full_loads:
            up_to_l = min(up_to_l, labels.litres[GOAL, p])
        if lasts_until != NONE:
            up_to_l = min(up_to_l, model.least_l[tank, lasts_until])
        labels.litres[WANTED, p] = max(min(up_to_l - supplied_l, labels.litres[STOCK, p]), 0)


@inner
def _best_pattern(model: Model, task: Task, labels: Labels, by_volume: bool) -> int:
    """The pattern that brings the most, or that puts off the next visit the longest."""
    service = model.services[model.slots[labels.visits[DRAFT, SLOT]]["service"]]
    arrival, horizon = labels.visits[DRAFT, ARRIVAL], model.least_l.shape[1]
    best, best_score, bias = NONE, -np.inf, np.random.random() - 0.5
    for pattern in range(service["first_pattern"], service["end_pattern"]):
        useful_l, lasts = 0.0, 2.0 * horizon
        for p in range(task.tanks):
            tank, room_l = task.first_tank + p, model.room_l[pattern, p]
            if model.full_loads and room_l > labels.litres[WANTED, p]:
                useful_l = 0.0
                break
            missing_l = max(labels.litres[GOAL, p] - labels.supplied_l[DRAFT, p], 0)
            load_l = min(room_l, labels.litres[WANTED, p], missing_l)
            useful_l += load_l * (1 + 0.3 * bias * p / task.tanks)
            if load_l < missing_l and labels.litres[STOCK, p] > 0:
                spare_l = labels.supplied_l[DRAFT, p] + load_l - model.least_l[tank, arrival]
                lasts = min(lasts, spare_l / model.tanks[tank]["l_per_minute"])
        score = useful_l + 1e-3 * lasts if by_volume else lasts + 1e-3 * useful_l
        if useful_l > 0 and score > best_score:
            best, best_score = pattern, score
    return best


@inner
def _load_draft(model: Model, style: Style, task: Task, labels: Labels) -> float:
    """Fill the draft's pattern as far as wanted and the payload allow; return what it costs."""
    draft = labels.visits[DRAFT]
    fleet = model.fleets[model.slots[draft[SLOT]]["fleet"]]
    weight_kg, cost = 0.0, 0.0
    for p in range(task.tanks):
        draft[LOAD + p] = min(model.room_l[draft[PATTERN], p], labels.litres[WANTED, p])
        weight_kg += draft[LOAD + p] * model.tanks[task.first_tank + p]["density"]
    for p in range(task.tanks):
        tank = model.tanks[task.first_tank + p]
        if weight_kg > fleet["payload_kg"] + 1e-3:
            draft[LOAD + p] = int(draft[LOAD + p] * fleet["payload_kg"] / weight_kg + 1e-6)
        held = tank["holding"] * (model.least_l.shape[1] - 1 - draft[ARRIVAL])
        cost += draft[LOAD + p] * (held + style.stock_price[fleet["depot"], tank["product"]])
    return cost


@inner
def _file_draft(model: Model, task: Task, labels: Labels, parent: int, cost: float) -> None:
    arrival, horizon = labels.visits[DRAFT, ARRIVAL], model.least_l.shape[1] - 1
    points, missing_l, holding, uncovered = 0, 0, 0.0, 0.0
    for p in range(task.tanks):
        tank, facts = task.first_tank + p, model.tanks[task.first_tank + p]
        got_l = labels.supplied_l[DRAFT, p] + labels.visits[DRAFT, LOAD + p]
        points += run_out(model.least_l, tank, arrival, facts["safety_l"], facts["final_l"], got_l)
        missing_l += max(labels.litres[GOAL, p] - got_l, 0)
        to_sell_l = max(model.least_l[tank, horizon] - got_l, 0)
        holding += facts["holding"] * to_sell_l * to_sell_l / (2 * facts["l_per_minute"])
        uncovered = max(uncovered, (labels.litres[GOAL, p] - got_l) / facts["l_per_minute"])
    if cost + SHORTAGE_PRICE * points < labels.cost[BEST]:
        _copy_draft(task, labels, BEST, parent, cost + SHORTAGE_PRICE * points)

    bucket = (task.goal_l - missing_l) * task.buckets // task.goal_l
    if parent != ROOT:
        bucket = max(bucket, (parent - FIRST_LABEL) // RANKINGS + 1)
    if missing_l == 0 or bucket >= task.buckets:
        return
    estimate = cost + holding + task.cost_per_l * missing_l
    cost_per_minute = task.cost_per_l * task.goal_l / horizon
    # The cheapest so far; one with no tank about to fall due; one that leaves time in hand.
    ranks = estimate, estimate + cost_per_minute * uncovered, estimate + cost_per_minute * arrival
    for ranking in range(RANKINGS):
        row = FIRST_LABEL + RANKINGS * bucket + ranking
        if ranks[ranking] < labels.rank[row]:
            labels.rank[row] = ranks[ranking]
            _copy_draft(task, labels, row, parent, cost)


@inner
def _copy_draft(task: Task, labels: Labels, row: int, parent: int, cost: float) -> None:
    for column in range(labels.visits.shape[1]):
        labels.visits[row, column] = labels.visits[DRAFT, column]
    for p in range(task.tanks):
        labels.supplied_l[row, p] = labels.supplied_l[DRAFT, p] + labels.visits[DRAFT, LOAD + p]
    labels.parent[row], labels.cost[row] = parent, cost
