"""A lane's winner and its rivals, each priced for the winner's tonnes."""

import statistics
from collections import defaultdict
from dataclasses import dataclass

from haulplan.explain.names import choose_name
from haulplan.explain.obstacles import Rules
from haulplan.explain.takeover import Carriage, as_awarded, on_the_spot, taken_over
from haulplan.store.reading import Record, RunReader


@dataclass(frozen=True)
class Contest:
    winner: Carriage
    quantity_t: float
    rivals: list[Carriage]
    """Cheapest first."""
    opponent: Carriage | None
    """The runner-up, or the loser that the user asked about."""
    rules: Rules

    @property
    def runner_up(self) -> Carriage | None:
        return _runner_up(self.rivals)

    def obstacles(self, rival: Carriage) -> list[str]:
        return self.rules.broken_by(self.winner, rival, self.quantity_t)


def lane_contest(
    reader: RunReader, parts: list[Record], totals: Record, carrier: str | None
) -> Contest:
    """`carrier` is the winner to explain if it has trips on the lane, and else the opponent."""
    settings = reader.settings["carriers"]
    standings = {row["carrier_id"]: row for row in reader.rows("explain/award/standings.sql")}
    offers = _offers(reader, settings)
    if carrier is not None:
        carrier = choose_name(carrier, standings, "--carrier", "a carrier that bid on the lane")
    holders = [name for name, standing in standings.items() if standing["lane_t"]]
    # As in carrier_backups: most tonnes, and then the first by name.
    main = max(holders, key=lambda name: round(standings[name]["lane_t"], 6), default=None)
    winner_id = carrier if carrier in holders else main

    awards = [part for part in parts if part["carrier_id"] == winner_id]
    cargo_t: dict[str, float] = defaultdict(float)
    for award in awards:
        cargo_t[award["product_id"]] += award["quantity_t"]
    ways = [
        as_awarded(standing, awards, offers[name])
        if name == winner_id
        else taken_over(standing, cargo_t, offers[name])
        for name, standing in standings.items()
    ]
    if cargo_t.keys() <= (spot_prices := _spot_prices(reader)).keys():
        ways.append(on_the_spot(cargo_t, spot_prices))

    (winner,) = (way for way in ways if way.carrier_id == winner_id)
    rivals = sorted((way for way in ways if way is not winner), key=lambda way: way.cost)
    named = [rival for rival in rivals if carrier is not None and rival.carrier_id == carrier]
    rules = Rules(standings, totals, settings)
    return Contest(winner, sum(cargo_t.values()), rivals, _runner_up(named or rivals), rules)


def _runner_up(rivals: list[Carriage]) -> Carriage | None:
    """The spot market is the runner-up only where no other carrier bid."""
    return min(rivals, key=lambda rival: rival.carrier_id is None, default=None)


def _offers(reader: RunReader, settings: Record) -> dict[str, list[Record]]:
    reader.set(
        mean_spread=statistics.fmean(settings["spread"]),
        greatest_spread=settings["spread"][-1],
        worst_case_weight=settings["worst_case_weight"],
        incumbent_preference_share=settings["incumbent_preference_share"],
    )
    by_carrier = defaultdict(list)
    for offer in reader.rows("explain/award/offers.sql"):
        by_carrier[offer["carrier_id"]].append(offer)
    return by_carrier


def _spot_prices(reader: RunReader) -> dict[str, float]:
    rows = reader.select(
        "FROM carrier_demand WHERE lane_id = getvariable('lane_id') AND spot_price_per_t > 0"
    )
    return {row["product_id"]: row["spot_price_per_t"] for row in rows}
