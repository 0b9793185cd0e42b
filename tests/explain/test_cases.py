"""On the papers' cases and the example, the parts add up to the published figures."""

import tomllib

import polars as pl
import pytest

from haulplan.explain.award import explain_award
from haulplan.explain.budget import explain_budget
from haulplan.explain.rate import explain_rate
from haulplan.store.choosing import choose_run
from haulplan.workspace import Workspace
from tests.explain.parts import assert_adds_up, section
from tests.helpers import CASES, solve_tables, tables_of
from tests.stored_runs import store_run


def stored(run, table):
    return pl.read_parquet(run.folder / f"{table}.parquet")


def solved(case, stage, folder):
    settings = tomllib.loads((CASES / case / "haulplan.toml").read_text())
    tables = solve_tables(stage, tables_of(CASES / case), **settings)
    return store_run(folder, tables, settings=settings)


def check_rates(run, count):
    for rate in stored(run, "rates").sample(count, seed=0).to_dicts():
        key = {name: rate[name] for name in ("truck_type", "product_id", "month", "route_id")}
        explanation = explain_rate(run, rate["lane_id"], **key)
        assert_adds_up(explanation, rate["trip_cost"], "items", "conditions", "roads")


def check_budget(run):
    budget = stored(run, "budget")
    for line in (None, "procurement"):
        explanation = explain_budget(run, line)
        whole = (budget.filter(line=line) if line else budget)["cost"].sum()
        assert_adds_up(explanation, whole, *(each.name for each in explanation.sections))


def check_awards(run, count):
    for backup in stored(run, "carrier_backups").sample(count, seed=0).to_dicts():
        lane = {name: backup[name] for name in ("plan", "lane_id")}
        awards = stored(run, "carrier_awards").filter(**lane)
        paid = awards["freight_cost"] + awards["loss_cost"] + awards["fixed_cost"]
        spot = stored(run, "carrier_coverage").filter(**lane)["spot_cost"].sum()
        explanation = explain_award(run, **lane)
        assert explanation.subject["carrier_id"] == backup["main_carrier_id"]
        assert_adds_up(explanation, (paid - awards["discount"]).sum() + spot, "award")
        assert_adds_up(
            explanation, section(explanation, "rivals").rows[0]["difference"], "runner_up"
        )


@pytest.mark.parametrize("case", ["rates-abadan-ray", "rates-itemised"])
def test_the_rate_cases(case, tmp_path):
    run = solved(case, "budget", tmp_path)

    check_rates(run, 1)
    check_budget(run)


def test_the_example(example_runs):
    run = choose_run(Workspace.at(example_runs.workspace), "yearly")

    check_rates(run, 2)
    check_budget(run)
    check_awards(run, 2)
