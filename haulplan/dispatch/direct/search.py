"""Large neighbourhood search: take a few stations out of the plan, and plan them again."""

import copy
import time
from collections.abc import Sequence

import numpy as np

from haulplan.dispatch.direct.arrays import (
    ARRIVAL,
    LOAD,
    SLOT,
    Model,
    Plan,
    Style,
    Timetable,
)
from haulplan.dispatch.direct.labels import Task, empty_labels
from haulplan.dispatch.direct.load_limits import service_loads_l
from haulplan.dispatch.direct.polish import polish
from haulplan.dispatch.direct.relaxation import Relaxed
from haulplan.dispatch.direct.station import plan_station
from haulplan.dispatch.direct.timetable import FROM, STATION, appraise, book, due_minute
from haulplan.dispatch.network import Network
from haulplan.dispatch.problem import Integers

_MOST_BUCKETS = 2000
_WORTHWHILE_SHARE = 2e-4
"""A round that gains less than this share of the cost has stalled."""
_LEAST_MOVES_PER_ROUND = 30
_RETRIES = 2
_NEAR, _ANY = 2.5, 1e18


class Search:
    """Holds a plan that keeps every rule of the trucks and depots, but may leave tanks short."""

    def __init__(self, model: Model, network: Network, guide: Relaxed, seed: int) -> None:
        self.model, self._guide = model, guide
        self._random = np.random.default_rng(seed)
        trucks, positions = network.trucks.height, model.room_l.shape[1]
        horizon = network.horizon.minutes
        most_trips = horizon // model.services["minutes"].min(initial=horizon) + 1
        self._table = Timetable(
            np.zeros((trucks, most_trips, 3), np.int64),
            np.zeros(trucks, np.int64),
            network.trucks["minutes"].to_numpy().copy(),
            network.stock_l.copy(),
        )
        self._labels = empty_labels(_MOST_BUCKETS, positions, trucks)
        self._visits = np.zeros((_MOST_BUCKETS + 1, LOAD + positions), np.int64)
        self.plan: Plan = [self._visits[:0].copy() for _ in model.stations]
        self._scores = [(0, 0.0)] * len(self.plan)
        self._tasks: dict[int, tuple[Task, float]] = {}
        self._loads_l = np.ones(len(model.services))
        self._take_on(range(len(self.plan)))

    @property
    def score(self) -> tuple[int, float]:
        """Shortage points, then cost."""
        return self._score_of(range(len(self.plan)))

    def build(self, known: dict[int, Integers]) -> None:
        """Keep the `known` stations' visits, and plan the others, the most urgent first."""
        for station, visits in known.items():
            self._put(station, visits)
        self._plan_by_urgency(self._tasks.keys() - known.keys())

    def revised(self, stations: set[int], seed: int) -> "Search":
        """A copy that has planned these stations again, after their rows in the model changed."""
        other = copy.copy(self)
        other._random = np.random.default_rng(seed)
        other._table = Timetable(*(array.copy() for array in self._table))
        other.plan, other._scores = self.plan.copy(), self._scores.copy()
        other._loads_l = self._loads_l.copy()
        other._tasks = {s: task for s, task in self._tasks.items() if s not in stations}
        other._clear(sorted(stations))
        other._take_on(sorted(stations))
        other._plan_by_urgency(other._tasks.keys() & stations)
        return other

    def rehearse(self) -> None:
        """Call every kernel once."""
        for station in sorted(self._tasks, key=self._first_due)[:1]:
            polish(self.model, self._table, station, self.plan[station])
            self._plan(station, self._style(station))

    def improve(
        self, rounds: int, patience: int, deadline: float, among: set[int] | None = None
    ) -> bool:
        """Search until `patience` rounds in a row stall. False if the deadline came first."""
        stations = [s for s in self._tasks if among is None or s in among]
        repeats = -(-_LEAST_MOVES_PER_ROUND // max(len(stations), 1)) if among is None else 1
        stalled = 0
        for _ in range(rounds):
            points, cost = self.score
            short = [s for s in self._tasks if self._scores[s][0]]
            for station in short + self._random.permutation(stations * repeats + short).tolist():
                if time.monotonic() > deadline:
                    return False
                self._move(self._neighbourhood(station))
            points_gained, cost_gained = points - self.score[0], cost - self.score[1]
            is_gain = points_gained > _WORTHWHILE_SHARE * points
            stalled = 0 if is_gain or cost_gained > _WORTHWHILE_SHARE * cost else stalled + 1
            if stalled >= patience:
                break
        return True

    def relieve(self, patience: int, deadline: float) -> bool:
        """Search until no shortage is left, or `patience` rounds in a row barely lessen it."""
        stalled = 0
        while (points := self.score[0]) and stalled < patience:
            if not self.improve(1, 1, deadline):
                return False
            stalled = 0 if self.score[0] < 0.99 * points else stalled + 1
        return True

    def _take_on(self, stations: Sequence[int]) -> None:
        """Score stations that have no visits yet, and set a task for each that can be helped."""
        own = np.isin(self.model.services["station"], stations)
        self._loads_l[own] = service_loads_l(self.model._replace(services=self.model.services[own]))
        for station in stations:
            self._scores[station] = appraise(self.model, station, self.plan[station])
            services = self._services_of(station)
            if self._scores[station][0] and services.stop > services.start:
                self._tasks[station] = self._task(station)
        self._tasks = dict(sorted(self._tasks.items()))

    def _plan_by_urgency(self, stations: set[int]) -> None:
        for station in sorted(stations, key=self._first_due):
            self._plan(station, self._style(station, is_plain=True))
            for _ in range(_RETRIES):
                if self._scores[station][0]:
                    self._move([station])

    def _move(self, stations: list[int]) -> None:
        """Plan the stations again in this order, and undo it if that is worse."""
        before = {station: self.plan[station] for station in stations}
        points, cost = self._score_of(stations)
        styles = [self._style(station, is_short=points > 0) for station in stations]
        styles[-1] = styles[-1]._replace(thrift=0)  # There is no one left to be thrifty for.
        self._clear(stations)
        for done, (station, style) in enumerate(zip(stations, styles, strict=True), 1):
            self._plan(station, style)
            if self._score_of(stations[:done]) > (points, cost + 1e-12):
                self._clear(stations)
                for undone, visits in before.items():
                    self._put(undone, visits)
                return

    def _neighbourhood(self, station: int) -> list[int]:
        """The station, and perhaps some whose trips hold the trucks or stock that it could use."""
        random, table = self._random, self._table
        is_short = self._scores[station][0] > 0
        if random.random() < (0.2 if is_short else 0.5):
            return [station]
        services = self._services_of(station)
        by_cost = np.argsort(self.model.services["cost"][services] / self._loads_l[services])
        minutes = [*self.plan[station][:, ARRIVAL], self._first_due(station)]
        stations = [station]
        for _ in range(random.integers(1, 4)):
            service = services.start + by_cost[(random.geometric(0.4) - 1) % len(by_cost)]
            fleet = self.model.fleets[self.model.services["fleet"][service]]
            truck = random.integers(fleet["first_truck"], fleet["end_truck"])
            if len(bookings := table.bookings[truck, : table.booked[truck]]):
                spread = random.exponential(self.model.least_l.shape[1] / 30)
                minute = minutes[random.integers(len(minutes))] - random.normal(spread, spread)
                stations.append(int(bookings[np.abs(bookings[:, FROM] - minute).argmin(), STATION]))
        stations = [s for s in dict.fromkeys(stations) if s in self._tasks]
        return stations[::-1] if random.random() < 0.25 else stations

    def _style(self, station: int, *, is_plain: bool = False, is_short: bool = False) -> Style:
        seed, haste, pace, reach, thrift, price = self._random.random(6).tolist()
        if is_plain:
            haste, pace, reach, price = 0.0, 0.5, 0.0, 0.5
        price_share = max(4 * price - 1, 0.0) if price < 0.6 else 0.0
        return Style(
            seed=int(seed * 2**31),
            haste=haste if is_short else max(2 * haste - 1, 0.0),
            pace_minutes=self._tasks[station][1] * 2 ** (2 * pace - 1),
            reach=_ANY if is_short or reach > 0.9 else self._reach(station),
            thrift=int(max(thrift * 6 - 3, 0)) if is_short else 0,
            stock_price=self._guide.stock_price * price_share,
            minute_price=self._guide.minute_price * price_share,
        )

    def _reach(self, station: int) -> float:
        """Far enough to take in the dearest trip that the station has now."""
        cheapest = self.model.services["cost"][self._services_of(station)].min()
        dearest = self.model.slots["cost"][self.plan[station][:, SLOT]].max(initial=0)
        return float(max(_NEAR, 1.2 * dearest / (cheapest + 1e-9)))

    def _task(self, station: int) -> tuple[Task, float]:
        """The station's task, and the gap between visits that balances driving and holding."""
        facts = self.model.stations[station]
        first, end = int(facts["first_tank"]), int(facts["end_tank"])
        tanks, services = self.model.tanks[first:end], self._services_of(station)
        costs, loads_l = self.model.services["cost"][services], self._loads_l[services]
        goal_l = max(int(tanks["final_l"].clip(0).sum()), 1)
        holding = float(tanks["holding"] @ tanks["l_per_minute"])
        pace = max(float(np.sqrt(2 * costs.min() / holding)), 120.0) if holding else _ANY
        trips = max(
            goal_l / loads_l.min(),
            (tanks["final_l"] / tanks["usable_l"].clip(1)).max(),
            self.model.least_l.shape[1] / pace,
        )
        buckets = int(min(4 * trips + 4 * len(tanks) + 8, _MOST_BUCKETS))
        return Task(first, end - first, buckets, goal_l, float((costs / loads_l).min())), pace

    def _plan(self, station: int, style: Style) -> None:
        model, table, task = self.model, self._table, self._tasks[station][0]
        first_row = plan_station(model, table, style, task, self._labels, self._visits)
        visits = self._visits[first_row:].copy()
        self._put(station, visits)
        if not self._scores[station][0]:
            polish(model, table, station, visits)
            is_empty = ~visits[:, LOAD:].any(axis=1)
            book(model, table, visits[is_empty], -1)
            self.plan[station] = visits[~is_empty]
            self._scores[station] = appraise(model, station, self.plan[station])

    def _put(self, station: int, visits: Integers) -> None:
        book(self.model, self._table, visits, 1)
        self.plan[station], self._scores[station] = visits, appraise(self.model, station, visits)

    def _clear(self, stations: list[int]) -> None:
        for station in stations:
            book(self.model, self._table, self.plan[station], -1)
            self.plan[station] = self.plan[station][:0]

    def _score_of(self, stations: Sequence[int]) -> tuple[int, float]:
        scores = [self._scores[station] for station in stations]
        return sum(points for points, _ in scores), sum(cost for _, cost in scores)

    def _services_of(self, station: int) -> slice:
        facts = self.model.stations[station]
        return slice(facts["first_service"], facts["end_service"])

    def _first_due(self, station: int) -> int:
        task = self._tasks[station][0]
        tanks = range(task.first_tank, task.first_tank + task.tanks)
        return min(due_minute(self.model.least_l, tank, 0) for tank in tanks)
