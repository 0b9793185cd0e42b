"""What the search believes about the depots, against the plan that it holds."""

import numpy as np
import pytest

from haulplan.deliveries.planners import prepare
from haulplan.dispatch.tours.annealer import Annealer
from haulplan.dispatch.tours.plan import plan_of
from haulplan.dispatch.tours.search.annealing import anneal
from tests.deliveries.cases import sales, stock, tank, truck
from tests.tours.cases import given, plane, two_customers

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("seed", range(3))
def test_every_litre_is_booked_at_the_depot_where_its_trip_loads(seed):
    stock_l = {"depot": 12_000, "east": 25_000, "north": 15_000}
    tables = two_customers(
        orders=[],
        tanks=[tank(name, capacity=40_000, opening=12_000) for name in "abc"],
        tank_demand=[sales(name, 22_000) for name in "abc"],
        depot_stock=[stock(*pair) for pair in stock_l.items()],
        trucks=[truck("t1"), truck("t2")],
        distances=plane(
            depot=(0, 0), east=(30, 0), north=(0, 20), a=(50, 40), b=(20, 60), c=(-30, 30)
        ),
    )
    planner, _ = prepare(given(tables))
    model, prices = planner._any_model, np.ones(3)
    search = Annealer(planner._case, model, prices, np.random.SeedSequence(seed))
    search.build()

    anneal(model, search._states, search._scratch, 20_000, 1.0, 3)

    accepted = search._states[1]
    drops = plan_of(model, accepted, prices, 0.0).deliveries(model)
    loaded_l = np.bincount(drops["depot"], drops["litres"], len(stock_l))
    assert (accepted.stock_l[:, 0] + loaded_l).tolist() == list(stock_l.values())
