"""A case with one objective, in the arrays that the compiled search reads."""

import numpy as np
import polars as pl

from haulplan.dispatch.compiled import Records, records
from haulplan.dispatch.horizon import MINUTES_PER_DAY, whole_minutes
from haulplan.dispatch.problem import Floats, Integers
from haulplan.dispatch.tours import calendar, fleet
from haulplan.dispatch.tours.case import Case
from haulplan.dispatch.tours.search.curves import UNSOLD_POINTS
from haulplan.dispatch.tours.search.layouts import (
    DEPOT,
    DEPOT_BITS,
    NEVER,
    Model,
    State,
    empty_state,
)

_NEIGHBOURS = 100
_NEAR_DEPOTS = 6
"""Most attempts look only at the trucks that call at a customer's nearest depots."""
_MOST_VISITS = 2000
_TRIPS_PER_SHORT_LOAD = 200
"""What a whole load of shortage points costs, on top of the cost of any shortage."""
_ORDER_URGENCY = 1 / 32
"""A litre unserved then counts for less than any litre that a tank lacks: an unserved order is
listed, but a short tank can stop the run."""
_LEAST_UNSERVED_COST = 50
"""In ordinary trips, so that even a small order is worth one."""


def priced_model(case: Case, prices: Floats) -> Model:
    """The objective is cost, risk and emissions, each times its price."""
    links, per_l_minute = case.ways.links(prices), prices[0] / MINUTES_PER_DAY
    depot_holding = case.by_depot_and_product("holding_cost_per_l_day") * per_l_minute
    holding = pl.col("holding") * per_l_minute
    at_depot = depot_holding.mean(axis=0)[case.needs["product"].to_numpy()]
    cheapest = links["cost"].min(axis=(0, 1))
    trucks = case.trucks.select(
        *("kind", "minutes", "max_trips", "daily_minutes", "compartments", "has_flow_meter"),
        pl.col("payload_kg", "min_load_l", "volume_l").cast(pl.Float64),
    )
    rules = _rules(case)
    unserved_cost = pl.col("final_l") * UNSOLD_POINTS * float(rules[0]["point_cost"])
    order_urgency = (_LEAST_UNSERVED_COST / unserved_cost).clip(_ORDER_URGENCY)
    needs = case.needs.select(
        *("product", "final_l", "safety_l", "drop_l", "deadline", "is_whole"),
        *("first_least", "first_most", "end_most"),
        pl.col("density", "fill_share", "minutes_per_l").cast(pl.Float64),
        urgency=pl.when(pl.col("deadline") == 0).then(1.0).otherwise(order_urgency),
        holding=holding,
        net_holding=holding - at_depot,
    )
    return Model(
        rules,
        links,
        _customers(case, cheapest),
        records(needs),
        records(case.knots),
        records(case.slots),
        _neighbours(case, cheapest),
        records(trucks),
        case.is_barred,
        *fleet.compartment_sets(case.ways.kinds, case.products),
        records(case.depots.select("handling", "bays")),
        depot_holding,
        records(calendar.periods(case.clock)),
        records(case.clock.select("period", "day", "day_start", "day_end")),
        _dispatched_driving(case),
    )


def _rules(case: Case) -> Records:
    rules, customers = case.rules, case.customers
    slots = np.bincount(case.slots["customer"], minlength=customers.height)
    visits = (
        2 * slots
        + 4 * customers["least_visits"].to_numpy()
        + customers["end_need"]
        - customers["first_need"]
    )
    return records(
        pl.select(
            horizon=case.problem.network.horizon.minutes,
            max_stops=min(rules.max_stops, NEVER),
            max_wait=int(rules.max_wait_h * 60 + 1e-6),
            break_after=int(rules.break_after_h * 60 + 1e-6) if rules.break_after_h else 10 * NEVER,
            break_minutes=whole_minutes(pl.lit(rules.break_h, pl.Float64)),
            full_loads=rules.full_loads_only,
            has_minimum_loads=rules.full_loads_only or bool((case.trucks["min_load_l"] > 0).any()),
            has_bays=bool((case.depots["bays"] < NEVER).any()),
            most_visits=int(min(np.max(np.asarray(visits), initial=1), _MOST_VISITS)),
            point_cost=pl.lit(
                _TRIPS_PER_SHORT_LOAD / customers["drop_l"].to_numpy().max(initial=1), pl.Float64
            ),
        )
    )


def _customers(case: Case, cheapest: Floats) -> Records:
    customers, depots = case.customers, case.depots.height
    by_depot = (cheapest[:depots] + cheapest[:, :depots].T)[:, customers["place"].to_numpy()]
    round_trips, near = by_depot.min(axis=0), by_depot.argsort(0, "stable")[:_NEAR_DEPOTS]
    edges = np.searchsorted(case.slots["customer"].to_numpy(), np.arange(customers.height + 1))
    return records(
        customers.select(
            *(
                "place",
                "handling",
                "ready",
                "first_need",
                "end_need",
                "spacing",
                "is_split",
                "drop_l",
            ),
            first_slot=edges[:-1],
            end_slot=edges[1:],
            # Never 0, since it scales other costs; an ordinary trip costs 1.
            trip_cost=np.where(round_trips < 1e6, round_trips, 1).clip(0.05).astype(float),
            runs_out=_runs_out(case),
            depot_bits=np.bitwise_or.reduce(1 << near % DEPOT_BITS),
        )
    )


def _runs_out(case: Case) -> Floats:
    """The minute at which each customer falls short if it gets nothing."""
    minute, litres = case.knots["minute"].to_numpy(), case.knots["litres"].to_numpy()
    spans = case.needs.select("first_least", "first_most").rows()
    by_need = [np.interp(0, litres[first:end], minute[first:end]) for first, end in spans]
    return np.minimum.reduceat(np.array(by_need, float), case.customers["first_need"].to_numpy())


def _neighbours(case: Case, cheapest: Floats) -> Integers:
    """Each customer's nearest, itself first."""
    place = case.customers["place"].to_numpy()
    costs = cheapest[place][:, place]
    costs = np.minimum(costs, costs.T)
    np.fill_diagonal(costs, -1)
    return np.ascontiguousarray(costs.argsort(kind="stable")[:, :_NEIGHBOURS])


def _dispatched_driving(case: Case) -> Integers:
    day, horizon = case.clock["day"].to_numpy(), case.problem.network.horizon
    driving = np.zeros((case.trucks.height, day[-1] + 1), np.int64)
    trips = case.dispatched.timed_trips(horizon).filter(pl.col("return_at") > horizon.midnight)
    rows = trips.join(case.trucks, on="truck_id").select("truck", "loads", "returns", "driving")
    for truck, loads, returns, minutes in rows.rows():
        driving[truck, day[max(loads, 0)] : day[max(returns - 1, 0)] + 1] += minutes
    return driving


def idle_state(case: Case, model: Model, ends: Integers) -> State:
    """No trips yet: each truck is where it starts, and due at its depot in `ends`."""
    horizon = case.problem.network.horizon
    bays_taken = np.zeros((case.depots.height, horizon.minutes + 1), np.int64)
    loadings = case.dispatched.timed_trips(horizon).join(
        case.depots, left_on="depot_id", right_on="site_id"
    )
    for depot, loads, departs in loadings.select("place", "loads", "departs").rows():
        bays_taken[depot, max(loads, 0) : max(departs, 0)] += 1
    state = empty_state(model, case.by_depot_and_product("left_l").astype(np.int64), bays_taken)

    start, end = state.nodes[:, 0], state.nodes[:, 1]
    free_from = case.trucks["free_from"].to_numpy()
    today, is_limited = model.clock[free_from], model.trucks["daily_minutes"] < NEVER
    period = model.periods[today["period"]]
    start["place"], start["early"], start["late"] = (
        case.trucks["start"].to_numpy(),
        free_from,
        period["last"],
    )
    start["shift"], start["shift_end"] = period["shift"], period["last"] + 1
    # Late in the day, the empty drive to a first depot may run on into the next.
    drives = model.links["minutes"][:, :, : case.depots.height, : case.depots.height]
    longest = np.where(drives < NEVER, drives, 0).max(axis=(0, 1, 3))[start["place"]]
    arrival = model.clock[(free_from + longest).clip(max=horizon.minutes)]
    start["first_day"], start["last_day"] = today["day"], arrival["day"]
    start["return_by"] = np.where(is_limited, arrival["day_end"], horizon.minutes)
    end["place"], end["late"] = ends, horizon.minutes
    start["customer"] = end["customer"] = DEPOT
    state.tours["nodes"] = 2
    return state
