"""The audit catches plans that have been tampered with."""

import polars as pl
import pytest

from haulplan.execution import solves_table
from haulplan.refuelling.audit import audit
from tests.helpers import settings_with
from tests.refuelling.fleet import network, planned, stage_tables


@pytest.fixture(scope="module")
def tables():
    result = planned(network())
    solves = {"solves": solves_table({"refuelling": result.solves})}
    return stage_tables(network()) | dict(result.tables) | solves


@pytest.mark.parametrize(
    ("changes", "rules"),
    [
        ({"fuel_stops": pl.col("bought_l") - 1}, {"tank"}),
        ({"fuel_stops": pl.col("bought_l") + 90}, {"tank"}),
        ({"fuel_stops": pl.lit("near").alias("fuel_station_id")}, {"stops"}),
        ({"loop_sections": pl.lit("9").alias("option_id")}, {"sections"}),
        # In each of these, one change can break only one rule.
        (
            {
                "loops": pl.lit(11.0).alias("end_reserve_l"),
                "fuel_stops": pl.col("cost") * 0.99,
                "loop_costs": pl.col("total_cost") - 1,
                "roads": pl.lit(True).alias("one_way"),
            },
            {"tank", "stops", "totals", "built_roads"},
        ),
        (
            {
                "fuel_stations": pl.lit(50.0).alias("min_purchase_l"),
                "loop_costs": pl.col("wage_cost") + 1,
                "roads": pl.lit(20.0).alias("max_weight_t"),
                "solves": pl.lit("infeasible").alias("status"),
            },
            {"stops", "prime_costs", "built_roads", "every_loop"},
        ),
        ({"loop_costs": pl.col("baseline_cost", "saving") + 1}, {"baseline"}),
    ],
)
def test_broken_rule_is_named(tables, changes, rules):
    tampered = {name: tables[name].with_columns(change) for name, change in changes.items()}

    broken = audit(tables | tampered, settings_with(currency="EUR"))

    assert rules <= {message.partition(":")[0] for message in broken}


def test_a_loop_dropped_from_every_result_is_missed(tables):
    dropped = {
        n: tables[n].clear() for n in ("loop_sections", "fuel_stops", "loop_costs", "solves")
    }

    (broken,) = audit(tables | dropped, settings_with(currency="EUR"))

    assert broken.startswith("every_loop")
