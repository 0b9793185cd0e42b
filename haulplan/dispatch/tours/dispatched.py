"""The trips of the last plan that stay fixed, and what they take away from the new one."""

import datetime
from dataclasses import dataclass

import polars as pl

from haulplan.dispatch.horizon import Horizon
from haulplan.dispatch.settings import DeliveriesSettings
from haulplan.dispatch.tours.tables import PLAN_TABLES
from haulplan.errors import Fault, InputError
from haulplan.stage import Frames
from haulplan.text import listed


@dataclass(frozen=True)
class Dispatched:
    tables: Frames
    """Their rows of each plan table."""
    reserved_ids: list[str]
    """No new trip takes one of these, so a list that nobody clears cannot fix the wrong trip."""
    notices: list[str]

    def loads(self, horizon: Horizon) -> pl.DataFrame:
        """One row per drop, with its depot and its minutes."""
        trips = self.tables["trips"].select("trip_id", "depot_id", "load_at")
        return (
            self.tables["drops"]
            .join(trips, on="trip_id")
            .with_columns(
                minute=horizon.minute_of("arrive_at").cast(pl.Int64),
                loads=horizon.minute_of("load_at").cast(pl.Int64),
            )
        )

    def timed_trips(self, horizon: Horizon) -> pl.DataFrame:
        """One row per trip, in order of time."""
        legs, breaks = self.tables["trip_legs"], self.tables["driver_breaks"].filter(kind="road")
        on_road = (pl.col("arrive_at") - pl.col("depart_at")).dt.total_minutes()
        parts = pl.concat(
            [
                legs.select("trip_id", driving=on_road - pl.col("wait_h") * 60, wait_h="wait_h"),
                breaks.select(
                    "trip_id",
                    driving=(pl.col("starts_at") - pl.col("ends_at")).dt.total_minutes() * 1.0,
                    wait_h=0.0,
                ),
            ]
        )
        return (
            self.tables["trips"]
            .join(parts.group_by("trip_id").sum(), on="trip_id")
            .with_columns(
                pl.col("trip_id")
                .is_in(self.tables["drops"]["trip_id"].to_list())
                .alias("is_loaded"),
                pl.col("driving").round().cast(pl.Int64),
                loads=horizon.minute_of("load_at").cast(pl.Int64),
                departs=horizon.minute_of("depart_at").cast(pl.Int64),
                returns=horizon.minute_of("return_at").cast(pl.Int64),
            )
            .sort("loads", "trip_id")
        )


def last_plan(previous: Frames) -> dict[str, pl.DataFrame]:
    """Plans that were published before tours existed lack some tables and values."""
    plan = {table.name: previous.get(table.name, table.empty()) for table in PLAN_TABLES}
    return plan | {"trip_legs": plan["trip_legs"].with_columns(pl.col("wait_h").fill_null(0.0))}


def dispatched_trips(
    tables: Frames, plan: Frames, horizon: Horizon, rules: DeliveriesSettings
) -> Dispatched:
    marked = tables["dispatched_trips"]
    trips = marked.join(plan["trips"], on="trip_id", how="left", maintain_order="left")
    if marked.height and plan["trips"].is_empty():
        expected = "trips of a published plan, but there is none yet; run nightly without this file"
        raise InputError([Fault(marked["source_file"][0], expected)])
    unknown = trips.filter(pl.col("truck_id").is_null())["trip_id"]
    notices = [f"dispatched_trips not in the last plan are taken as done: {listed(unknown)}"]

    # A trip that is over stays while its orders do, lest they be served twice, while it says
    # where its truck is, or while it counts towards its driver's limits.
    with_orders = plan["drops"].join(tables["orders"], on="order_id", how="semi")["trip_id"]
    rest = datetime.timedelta(hours=rules.break_h if rules.break_after_h else 0)
    matters = (
        (pl.col("return_at") > horizon.start - rest)
        | (pl.col("return_at") > horizon.midnight) & pl.col("max_daily_driving_h").is_not_null()
        | pl.col("trip_id").is_in(with_orders.to_list())
    )
    is_last = pl.col("return_at") == pl.max("return_at").over("truck_id")
    is_away = pl.col("end_depot_id") != pl.col("home_id")
    homes = tables["trucks"].select("truck_id", "max_daily_driving_h", home_id="depot_id")
    kept = trips.join(homes, on="truck_id", how="left").filter(
        matters | (is_last & (is_away | matters.any().over("truck_id")))
    )
    _refuse_misfits(kept, tables["trucks"], horizon)
    rows = {name: frame.join(kept, on="trip_id", how="semi") for name, frame in plan.items()}
    _refuse_other_orders(tables["orders"], rows["drops"], horizon)
    rows["trips"] = rows["trips"].with_columns(is_dispatched=True)
    return Dispatched(rows, marked["trip_id"].to_list(), notices if len(unknown) else [])


def _refuse_misfits(trips: pl.DataFrame, trucks: pl.DataFrame, horizon: Horizon) -> None:
    misfits = {
        "a trip whose truck is still in trucks": trips.join(trucks, on="truck_id", how="anti"),
        f"a trip that is back by the plan's end, {horizon.in_words(horizon.end)}": trips.filter(
            pl.col("return_at") > horizon.end
        ),
    }
    faults = [
        Fault(file, expected, line, "trip_id", trip_id)
        for expected, rows in misfits.items()
        for file, line, trip_id in rows.select("source_file", "source_line", "trip_id").rows()
    ]
    if faults:
        raise InputError(faults)


def _refuse_other_orders(orders: pl.DataFrame, drops: pl.DataFrame, horizon: Horizon) -> None:
    """A new order under an old id would count as delivered."""
    others = orders.join(drops, on="order_id", suffix="_dropped", maintain_order="left").filter(
        (pl.col("site_id") != pl.col("site_id_dropped"))
        | (pl.col("product_id") != pl.col("product_id_dropped"))
        | (pl.col("earliest_at") > pl.col("arrive_at"))
    )
    faults = [
        Fault(
            row["source_file"],
            f"a new id, or else the order that dispatched trip {row['trip_id']} serves: "
            f"{row['product_id_dropped']} to {row['site_id_dropped']} at "
            f"{horizon.in_words(row['arrive_at'])}",
            row["source_line"],
            "order_id",
            row["order_id"],
        )
        for row in others.unique("order_id", keep="first", maintain_order=True).iter_rows(
            named=True
        )
    ]
    if faults:
        raise InputError(faults)
