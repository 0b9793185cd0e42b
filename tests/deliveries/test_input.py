"""Faults in the input, and which stages it calls for."""

import pytest

from haulplan.errors import InputError
from haulplan.selection import Goal, select_stages
from tests.deliveries.cases import one_station, plan, result_of, sales, tank, truck_type, window
from tests.helpers import settings_with, sql_faults_and_warnings

TOO_LARGE = [{"truck_type": "rigid", "compartment": n, "capacity_l": 6000} for n in "12"]


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"tanks": [tank("a", opening=20_001)]}, ("tanks", 2, "opening_l")),
        ({"tanks": [tank("a", safety=30_000)]}, ("tanks", 2, "safety_l")),
        ({"tank_demand": [sales("a", 5, hours=(3, 3))]}, ("tank_demand", 2, "ends_at")),
        ({"tank_demand": [sales("a", 5, "petrol")]}, ("tank_demand", 2, "product_id")),
        ({"truck_types": [truck_type(per_km=None)]}, ("truck_types", 2, "cost_per_km")),
        ({"truck_types": [truck_type(max_payload_t=9)]}, ("tanks", 2, "product_id")),
        ({"compartments": TOO_LARGE}, ("compartments", 2, "capacity_l")),
    ],
)
def test_faults_name_their_place(changes, place):
    faults, _ = sql_faults_and_warnings("deliveries", one_station(**changes))

    assert [(fault.file, fault.line, fault.column) for fault in faults] == [place]


def test_overlapping_demand_draws_a_warning_and_adds_up():
    tables = one_station(tank_demand=[sales("a", 9000), sales("a", 1000, hours=(5, 6.001))])

    faults, warnings = sql_faults_and_warnings("deliveries", tables)

    assert not faults
    assert ["line 3: intervals of one tank overlap" in warning for warning in warnings] == [True]
    assert plan(tables)["drops"]["volume_l"].sum() == 2000


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"max_stops": 0}, "greater than or equal to 1"),
        ({"weights": {"cost": 0}}, "at least one of them above 0"),
        ({"weights": {"price": 1}}, "cost, risk and co2"),
        ({"start": 20270301}, "a date and time"),
    ],
)
def test_bad_settings_are_refused(values, words):
    with pytest.raises(InputError, match=words):
        settings_with(deliveries=values)


def test_without_distances_or_lanes_there_is_nowhere_to_drive():
    tables = one_station()
    del tables["distances"]

    with pytest.raises(InputError, match=r"distances\.csv: expected this table, or lanes"):
        plan(tables)


def test_tanks_call_for_deliveries_alone():
    selection = select_stages(Goal.everything(), one_station())

    assert [stage.name for stage in selection.stages] == ["deliveries"]
    assert not selection.faults


def test_a_tank_whose_demand_covers_part_of_the_horizon_is_named():
    spans = {"a": (0, 48), "b": (0, 24), "c": (24, 48)}
    tables = one_station(
        tanks=[tank(name) for name in spans],
        tank_demand=[sales(name, 100, hours=hours) for name, hours in spans.items()],
    )

    late, early = result_of(tables, days=2).notices

    assert late.endswith("sell nothing until then: c diesel")
    assert early.endswith("sell nothing after: b diesel")


def test_a_window_at_a_depot_draws_a_warning():
    windows = [window("a", "06:00", "18:00"), window("depot", "08:00", "16:00")]

    _, warnings = sql_faults_and_warnings("deliveries", one_station(delivery_windows=windows))

    assert ["line 3: windows apply to deliveries" in warning for warning in warnings] == [True]
