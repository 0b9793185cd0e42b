"""One night's tours problem, numbered, whatever the objective."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from haulplan.dispatch.horizon import whole_minutes
from haulplan.dispatch.problem import Integers, Problem
from haulplan.dispatch.settings import DeliveriesSettings
from haulplan.dispatch.tours import calendar, fleet
from haulplan.dispatch.tours.dispatched import Dispatched
from haulplan.dispatch.tours.needs import find_needs, timed_orders
from haulplan.dispatch.tours.search.layouts import NEVER
from haulplan.dispatch.tours.ways import Ways, find_ways
from haulplan.errors import InfeasibleError
from haulplan.settings import Settings
from haulplan.stage import Frames

_BOOKED_PACE_MINUTES = 240
"""Where days or bays fill up, an order's window is cut into slots, lest only its start be tried."""


@dataclass(frozen=True)
class Case:
    """Each frame is sorted by its first column, which numbers its rows from 0."""

    problem: Problem
    rules: DeliveriesSettings
    dispatched: Dispatched
    orders: pl.DataFrame
    """Those that the dispatched trips leave open."""
    ordered_l: float
    ordered_co2_kg: float
    products: pl.DataFrame
    places: pl.DataFrame
    stocks: pl.DataFrame
    """By depot and product, with what dispatched trips leave as `left_l`."""
    needs: pl.DataFrame
    knots: pl.DataFrame
    customers: pl.DataFrame
    slots: pl.DataFrame
    trucks: pl.DataFrame
    is_barred: Integers
    ways: Ways
    quickest: tuple[Integers, Integers]
    """By truck and place: the fewest minutes to get there, and from there to a depot."""
    clock: pl.DataFrame
    roads: pl.DataFrame
    shift_names: pl.Series
    """By minute."""

    @property
    def depots(self) -> pl.DataFrame:
        return self.places.filter("is_depot")

    def by_depot_and_product(self, column: str) -> np.typing.NDArray[np.float64]:
        values = np.zeros((self.depots.height, max(self.products.height, 1)))
        rows = self.stocks.drop_nulls("product")
        values[rows["place"].to_numpy(), rows["product"].to_numpy()] = rows[column].to_numpy()
        return values


def build_case(
    tables: Frames, problem: Problem, dispatched: Dispatched, settings: Settings
) -> Case:
    rules, network = settings.of(DeliveriesSettings), problem.network
    horizon, shifts = network.horizon, settings.general.shifts
    fixed, fixed_trips = dispatched.loads(horizon), dispatched.timed_trips(horizon)
    orders = timed_orders(tables["orders"], fixed, horizon)
    due = orders.filter(~pl.col("is_outside")).join(tables["products"], "product_id", "left")
    ordered_l, ordered_co2_kg = due.select(
        pl.sum("volume_l"), pl.col("co2_kg_per_l").dot("volume_l")
    ).row(0)
    orders = orders.filter(pl.col("left_l") > 1e-3)
    needs = find_needs(problem, orders, fixed)
    products = _products(needs.rows, tables["products"])
    places = _places(tables, needs.rows, fixed_trips)
    kinds = fleet.truck_kinds(tables, network)
    trucks = fleet.truck_limits(
        tables, network, kinds, places.filter("is_depot"), fixed_trips, rules
    )
    is_barred = fleet.barred_places(tables["barred_trucks"], trucks, places, rules.home_depot_only)
    ways = find_ways(tables, places, kinds, products, list(shifts))
    shift = horizon.shift_numbers(shifts)
    clock = calendar.clock(horizon, shift * (ways.shifts > 1))

    rows = (
        needs.rows.join(products, on="product_id", maintain_order="left")
        .join(places.filter(~pl.col("is_depot")), on="site_id", maintain_order="left")
        .with_row_index("need")
    )
    stocks = _stocks(tables["depot_stock"], places, products, fixed)
    quickest = ways.quickest_drives(trucks)
    largest_l = _largest_loads(rows, trucks, is_barred, ways, products, stocks, quickest[0])
    rows = rows.with_columns(largest_l=largest_l).with_columns(
        is_whole=pl.col("order_id").is_not_null()
        & pl.col("served_l").is_null()
        & (pl.col("final_l") <= pl.col("largest_l"))
    )
    is_booked = (trucks["daily_minutes"] < NEVER).any() or (places["bays"] < NEVER).any()
    customers = _customers(rows, _BOOKED_PACE_MINUTES if is_booked else 0)
    return Case(
        problem,
        rules,
        dispatched,
        orders,
        ordered_l,
        ordered_co2_kg or 0.0,
        products,
        places,
        stocks,
        rows,
        needs.knots,
        customers,
        calendar.slots(customers, tables["delivery_windows"], clock, horizon),
        trucks,
        is_barred,
        ways,
        quickest,
        clock,
        tables["roads"],
        pl.Series(list(shifts))[shift],
    )


def _products(needs: pl.DataFrame, products: pl.DataFrame) -> pl.DataFrame:
    return (
        needs.select(pl.col("product_id").unique())
        .join(products, on="product_id", how="left")
        .sort("product_id")
        .select(
            pl.int_range(pl.len()).alias("product"),
            "product_id",
            pl.col("fill_share").fill_null(1.0),
            density=pl.col("density_kg_per_l").fill_null(1e-9),
        )
    )


def _places(tables: Frames, needs: pl.DataFrame, fixed_trips: pl.DataFrame) -> pl.DataFrame:
    """A site that both loads and takes deliveries is two places."""
    depots = (
        tables["trucks"]["depot_id"],
        tables["depot_stock"]["site_id"],
        fixed_trips["end_depot_id"],
    )
    roles = ((pl.concat(depots), True), (needs["site_id"], False))
    return (
        pl.concat(
            pl.DataFrame({"site_id": ids.unique()}).with_columns(is_depot=role)
            for ids, role in roles
        )
        .join(tables["sites"], on="site_id", how="left")
        .sort(~pl.col("is_depot"), "site_id")
        .select(
            pl.int_range(pl.len()).alias("place"),
            "site_id",
            "is_depot",
            handling=whole_minutes(pl.col("handling_h").fill_null(0)).clip(upper_bound=NEVER),
            bays=pl.col("loading_bays").clip(upper_bound=NEVER),
        )
        .with_columns(bays=pl.when(pl.col("handling") > 0).then("bays").fill_null(NEVER))
    )


def _stocks(
    stock: pl.DataFrame, places: pl.DataFrame, products: pl.DataFrame, fixed: pl.DataFrame
) -> pl.DataFrame:
    """What was loaded before the plan starts has left the depot already."""
    key = ["site_id", "product_id"]
    taken = fixed.filter(pl.col("loads") >= 0).group_by("product_id", site_id="depot_id")
    rows = stock.join(taken.agg(taken_l=pl.sum("volume_l")), on=key, how="full", coalesce=True)
    rows = rows.with_columns(
        left_l=pl.col("available_l").fill_null(0) - pl.col("taken_l").fill_null(0)
    )
    for site_id, product_id, left_l in (
        rows.filter(pl.col("left_l") < -1e-3).select(*key, "left_l").rows()
    ):
        raise InfeasibleError(
            f"The dispatched trips load {-left_l:,.0f} l more {product_id} at {site_id} than "
            "depot_stock has."
        )
    return (
        rows.join(places.filter("is_depot"), on="site_id")
        .join(products, on="product_id", how="left")
        .with_columns(pl.col("left_l").clip(0, 1e15).floor())
    )


def _largest_loads(
    needs: pl.DataFrame,
    trucks: pl.DataFrame,
    is_barred: Integers,
    ways: Ways,
    products: pl.DataFrame,
    stocks: pl.DataFrame,
    out: Integers,
) -> Integers:
    """The most that any truck that can go to a need's site carries of its product.

    For an order, trucks that could load it and bring it in time count before those that could not.
    """
    kind, place = trucks["kind"].to_numpy(), needs["place"].to_numpy()
    whole_l = fleet.compartment_sets(ways.kinds, products)[0].max(axis=2)
    heaviest_l = np.outer(trucks["payload_kg"] + 1e-6, 1 / needs["density"].to_numpy())
    loads_l = np.minimum(whole_l[kind][:, needs["product"].to_numpy()], heaviest_l)
    stocked = stocks.filter(pl.col("left_l") > 0).drop_nulls("product")
    has_stock = np.zeros((is_barred.shape[1], max(products.height, 1)))
    has_stock[stocked["place"].to_numpy(), stocked["product"].to_numpy()] = 1
    may_load = ((is_barred == 0) @ has_stock > 0)[:, needs["product"].to_numpy()]
    is_usable = (
        may_load
        & (trucks["free_from"].to_numpy()[:, None] + out[:, place] <= needs["last"].to_numpy())
        & (trucks["min_load_l"].to_numpy()[:, None] <= needs["final_l"].to_numpy())
    )
    works = trucks.select(
        (pl.col("minutes") > 0) & (pl.col("max_trips") > 0) & (pl.col("daily_minutes") > 0)
    ).to_numpy()
    loads_l *= (out[:, place] < NEVER) & works & (is_barred[:, place] == 0)
    usable_l = (loads_l * is_usable).max(axis=0) * needs["order_id"].is_not_null().to_numpy()
    return np.asarray(np.where(usable_l > 0, usable_l, loads_l.max(axis=0)), np.int64)


def _customers(needs: pl.DataFrame, order_pace_minutes: int) -> pl.DataFrame:
    has_tanks, largest_l = pl.col("tank").is_not_null().any(), pl.col("largest_l").max().clip(1)
    load_lasts = largest_l / (1 / pl.col("minutes_per_l")).sum()
    tank_lasts = (pl.col("usable_l") * pl.col("minutes_per_l")).min()
    return needs.group_by("customer", maintain_order=True).agg(
        pl.first("site_id", "place", "handling", "ready"),
        pl.min("first"),
        pl.max("last"),
        changes=pl.col("first").append(pl.col("last") + 1).unique(),
        first_need=pl.min("need"),
        end_need=pl.max("need") + 1,
        spacing=has_tanks,
        is_split=~has_tanks & (pl.sum("final_l") > largest_l),
        drop_l=pl.min_horizontal(pl.sum("drop_l"), largest_l).cast(pl.Float64),
        pace_minutes=pl.when(has_tanks)
        .then(pl.min_horizontal(load_lasts, tank_lasts) / 2)
        .otherwise(order_pace_minutes),
        least_visits=(pl.col("final_l").clip(0).sum() / largest_l).ceil(),
    )
