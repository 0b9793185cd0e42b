"""The audit, on a sound plan whose input or tables are then changed."""

import polars as pl
import pytest

from haulplan.catalog import STAGES
from haulplan.execution import compute_audited
from tests.deliveries.cases import at, truck
from tests.helpers import typed
from tests.tours.cases import given, order, site, two_customers

pytestmark = pytest.mark.slow

TABLES = two_customers(
    orders=[
        order("1", "a", 4000, hours=(2, 2)),
        order("2", "b", 5000, hours=(4, 4)),
        order("3", "b", 9000, hours=(2.4, 2.4)),
    ],
    trucks=[truck("t1"), truck("t2")],
    sites=[site("depot", "depot", 1), site("a"), site("b")],
)


@pytest.fixture(scope="module")
def sound():
    stage_input = given(TABLES)
    unwritten = {table.name: table.empty() for table in STAGES["deliveries"].writes}
    return {
        **unwritten,
        **stage_input.tables,
        **compute_audited(STAGES["deliveries"], stage_input).tables,
    }


def broken_rules(tables, **settings):
    found = STAGES["deliveries"].audit(tables, given(TABLES, **settings).settings)
    return {rule.partition(":")[0] for rule in found}


@pytest.mark.parametrize(
    ("rule", "table", "change"),
    [
        ("flow_meters", "truck_types", {"has_flow_meter": False}),
        ("minimum_loads", "truck_types", {"min_load_l": 9001.0}),
        ("loading_bays", "sites", {"loading_bays": 1}),
        ("trip_counts", "trucks", {"max_trips": 0}),
        ("daily_driving", "trucks", {"max_daily_driving_h": 1.9}),
        ("depots", "trucks", {"depot_id": pl.lit("a")}),
        ("orders", "orders", {"ready_at": at(1)}),
        ("unserved_orders", "orders", {"volume_l": pl.col("volume_l") + 1}),
        ("legs", "trip_legs", {"wait_h": 0.0}),
        ("totals", "depot_stock", {"holding_cost_per_l_day": 0.1}),
    ],
)
def test_it_notices_a_changed_table(sound, rule, table, change):
    assert rule in broken_rules(sound | {table: sound[table].with_columns(**change)})


def test_it_counts_the_driving_of_a_dispatched_trip_that_is_over():
    orders = [order("1", "b", 9000, hours=(1, 1)), order("2", "b", 9000, hours=(3, 3))]
    stage_input = given(two_customers(orders=orders))
    tables = {table.name: table.empty() for table in STAGES["deliveries"].writes}
    tables |= stage_input.tables | compute_audited(STAGES["deliveries"], stage_input).tables
    tables["trips"] = tables["trips"].with_columns(is_dispatched=pl.col("trip_id") == "T1")
    tables["trucks"] = tables["trucks"].with_columns(max_daily_driving_h=3.0)
    assert {"daily_driving", "breaks"} <= broken_rules(tables, start=at(2), break_after_h=3)


def test_it_notices_bans_waiting_stops_and_missing_breaks(sound):
    bans = typed("barred_trucks", [{"site_id": "b"}])
    found = broken_rules(
        sound | {"barred_trucks": bans}, max_wait_h=1, max_stops=1, break_after_h=1.9
    )
    assert found == {"barred_trucks", "waiting", "stops", "breaks"}
