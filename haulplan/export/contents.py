"""What can be exported. Each sheet's rows come from its file in `sql/export/`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Sheet:
    name: str
    description: str
    needs: str
    """The table without which there is no such sheet."""
    keep_if_empty: bool = False
    is_csv_only: bool = False
    """It is for programs, and would make a workbook large and slow."""
    frozen_columns: int = 1
    ends_in_total: bool = False
    rule_between: str | None = None
    """A line is drawn wherever this column changes."""
    page_for_each: str | None = None

    @property
    def title(self) -> str:
        return self.name.replace("_", " ").capitalize()


@dataclass(frozen=True)
class Part:
    name: str
    tables: tuple[str, ...]
    views: tuple[str, ...]
    sheets: tuple[Sheet, ...]

    @property
    def main_table(self) -> str:
        return self.tables[0]


_BUDGET = Part(
    "budget",
    ("budget", "budget_lanes", "budget_range", "lanes"),
    ("budget_by_line", "budget_by_lane"),
    (
        Sheet("budget_summary", "Each line beside last year", "budget", ends_in_total=True),
        Sheet("budget", "By line, region, product and month", "budget", rule_between="line"),
        Sheet("budget_by_lane", "The procurement line, lane by lane", "budget_lanes"),
    ),
)
_RATES = Part(
    "rates",
    ("rates", "lanes"),
    ("rate_card",),
    (
        Sheet(
            "rate_card",
            "Each month's rate on the chosen route, per litre (l) or per tonne-km (t_km)",
            "rates",
            rule_between="lane_id",
        ),
        Sheet("rates", "The same rates, a row each, in every unit", "rates", is_csv_only=True),
    ),
)
_AWARDS = Part(
    "awards",
    ("carrier_awards", "carrier_coverage"),
    ("awards_by_lane", "awards_by_carrier"),
    (
        Sheet(
            "awards",
            "The nominal plan",
            "carrier_awards",
            keep_if_empty=True,
            rule_between="lane_id",
        ),
        Sheet(
            "robust_awards",
            "The robust plan: an alternative, never an addition",
            "carrier_awards",
            rule_between="lane_id",
        ),
        Sheet(
            "awards_by_carrier",
            "Each carrier's total in each plan, without the spot market",
            "carrier_awards",
            frozen_columns=2,
            rule_between="plan",
        ),
    ),
)
_TRIPS = Part(
    "trips",
    ("trips", "drops", "driver_breaks", "unserved_orders", "shortages"),
    (),
    (
        Sheet(
            "trip_sheets",
            "Each truck's loads, stops and breaks, in order",
            "trips",
            keep_if_empty=True,
            frozen_columns=2,
            rule_between="trip_id",
            page_for_each="truck_id",
        ),
        Sheet("trips", "One row a trip", "trips", frozen_columns=2, rule_between="truck_id"),
        Sheet("unserved_orders", "Orders not delivered in full, and why", "unserved_orders"),
        Sheet("shortages", "Tanks that the plan leaves short, and why", "shortages"),
    ),
)
_FUEL = Part(
    "fuel",
    ("fuel_stops",),
    (),
    (
        Sheet(
            "fuel_stops",
            "Where each loop buys fuel",
            "fuel_stops",
            keep_if_empty=True,
            rule_between="loop_id",
        ),
    ),
)

PARTS = {part.name: part for part in (_BUDGET, _RATES, _AWARDS, _TRIPS, _FUEL)}
ABOUT = Sheet("about", "Where each sheet comes from", "")
