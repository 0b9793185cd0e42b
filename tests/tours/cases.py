"""Small distributors on a plane, where a km costs 1 and takes a minute."""

import itertools
import math
from dataclasses import replace

from haulplan.catalog import STAGES
from haulplan.execution import compute_audited
from tests.deliveries.cases import at, road, rules, stage_input, stock, truck, truck_type


def plane(**points):
    return [
        road(a, b, km := round(math.dist(points[a], points[b])), km / 60)
        for a, b in itertools.combinations(points, 2)
    ]


def order(name, site, litres, product="diesel", hours=(0, 24), ready=None):
    earliest_at, latest_at = map(at, hours)
    return {
        "order_id": name,
        "site_id": site,
        "product_id": product,
        "volume_l": litres,
        "earliest_at": earliest_at,
        "latest_at": latest_at,
        "ready_at": ready and at(ready),
    }


def holds(*sizes_l, kind="rigid"):
    return [{"truck_type": kind, "compartment": f"c{size}", "capacity_l": size} for size in sizes_l]


def site(name, kind="customer", handling=0.0, **more):
    return {"site_id": name, "kind": kind, "handling_h": handling, **more}


def two_customers(**changes):
    """Together they cost 30 + 40 + 50 = 120, and apart 60 + 100 = 160."""
    return {
        "orders": [order("1", "a", 4000), order("2", "b", 5000)],
        "depot_stock": [stock("depot")],
        "truck_types": [truck_type()],
        "trucks": [truck("t1")],
        "distances": plane(depot=(0, 0), a=(30, 0), b=(30, 40)),
    } | changes


def given(tables, previous=None, workers=1, **changes):
    settings = rules(**{"max_stops": 5} | changes)
    return replace(
        stage_input("deliveries", tables, workers, deliveries=settings), previous=previous or {}
    )


def tours(tables, previous=None, **changes):
    """The audited tables."""
    return compute_audited(STAGES["deliveries"], given(tables, previous, **changes)).tables


def cost(plan):
    return plan["delivery_summary"]["cost"].item()


def reasons(plan):
    return dict(plan["unserved_orders"].select("order_id", "reason").rows())
