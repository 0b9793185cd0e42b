"""The search's own figure for holding, against the summary that the audit recomputes in SQL."""

import pytest

from tests.deliveries.cases import one_station, plan, road, sales, stock, tank


@pytest.mark.parametrize("depot_l", [1e6, 9000])
def test_the_payoff_counts_holding_also_where_a_tank_runs_dry(depot_l):
    tables = one_station(
        tanks=[tank("a", holding=0.01), tank("b", holding=0.02)],
        tank_demand=[sales("a", 24_000), sales("b", 3000)],
        distances=[road("depot", "a", 50), road("depot", "b", 20)],
        depot_stock=[stock("depot", depot_l)],
    )

    results = plan(tables, allow_shortages=True)

    assert (results["shortages"]["unsold_l"].sum() > 0) == (depot_l == 9000)
    assert results["delivery_payoff"]["cost"][0] == pytest.approx(
        results["delivery_summary"]["cost"].item()
    )
