"""Demand forecast from sales history."""

import datetime

import pytest

from haulplan.deliveries.planners import prepare
from haulplan.errors import InputError
from tests.deliveries.cases import at, one_station, plan, rules, sales, stage_input, tank

WEEK = 168


def history_only(history, **changes):
    tables = one_station(sales_history=history, **changes)
    del tables["tank_demand"]
    return tables


def demand_of(tables, time_zone="UTC", **changes):
    given = stage_input("deliveries", tables, time_zone=time_zone, deliveries=rules(**changes))
    return prepare(given)[1]


def test_a_shift_sells_its_mean_on_that_weekday_in_the_latest_weeks():
    mondays = {9: (9e4, 9e4, 9e4), 2: (1000, 4000, 3000), 1: (2000, 6000, 1000)}
    history = [
        sales("a", litres, hours=(8 * shift - ago * WEEK, 8 * shift + 8 - ago * WEEK))
        for ago, shifts in mondays.items()
        for shift, litres in enumerate(shifts)
    ]

    found = plan(history_only([*history, sales("a", 50_000, hours=(-24, 0))]))

    assert found["tank_forecast"].select("starts_at", "volume_l").rows() == [
        (at(0), 1500),
        (at(8), 5000),
        (at(16), 2000),
    ]
    assert found["drops"]["volume_l"].sum() == 8500 - 8000


def test_an_unseen_weekday_borrows_from_the_shift_and_an_unseen_shift_from_the_tank():
    sunday = [sales("a", 800, hours=(-24, -16)), sales("a", 2400, hours=(-16, -8))]

    assert demand_of(history_only(sunday)).forecast["volume_l"].to_list() == [800, 2400, 1600]


def test_the_night_that_loses_an_hour_sells_an_hour_less():
    tables = history_only([sales("a", 100 * WEEK, hours=(-WEEK, 0))])

    demand = demand_of(tables, "Europe/Madrid", start=datetime.datetime(2027, 3, 28))

    assert demand.forecast["volume_l"].to_list() == [700, 800, 800]


def test_given_demand_beats_history_and_a_tank_with_neither_draws_a_warning():
    tables = one_station(
        tanks=[tank("a"), tank("a", "petrol"), tank("a", "super")],
        sales_history=[sales("a", 300, product, (-24, 0)) for product in ("diesel", "petrol")],
    )

    demand = demand_of(tables)

    assert demand.forecast["product_id"].unique().to_list() == ["petrol"]
    assert demand.intervals["volume_l"].sum() == 24_300
    assert demand.notices == [
        "Tanks with no demand in the horizon and no history sell nothing: a super"
    ]


def test_demand_for_another_week_is_a_fault():
    with pytest.raises(InputError, match=r"runs from 2027-03-01 00:00 .* set deliveries.start"):
        demand_of(one_station(), start=at(WEEK))
