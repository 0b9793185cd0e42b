"""The limits that a takeover would break: why a cheaper bidder can lose."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from haulplan.explain.takeover import TOLERANCE, Carriage
from haulplan.explain.wording import percent, tonnes
from haulplan.store.reading import Record
from haulplan.text import counted


@dataclass(frozen=True)
class Rules:
    """One lane's place in the plan."""

    standings: dict[str, Record]
    totals: Record
    settings: Record

    def broken_by(self, winner: Carriage, rival: Carriage, moved_t: float) -> list[str]:
        """In words, with the name of each rule's column or setting."""
        found = list(_short_fleets(rival))
        changes_t = {}
        if rival.carrier_id is not None:
            changes_t[rival.carrier_id] = moved_t
            found += self._gaining(self.standings[rival.carrier_id], moved_t)
        if winner.carrier_id is not None:
            changes_t[winner.carrier_id] = -moved_t
            found += self._losing(self.standings[winner.carrier_id], moved_t)
        return [*found, *self._counts(changes_t)]

    def _gaining(self, carrier: Record, moved_t: float) -> Iterator[str]:
        name = carrier["carrier_id"]
        total_t, lane_t = carrier["total_t"] + moved_t, carrier["lane_t"] + moved_t
        if _exceeds(total_t, (most := carrier["max_share"]) * self.totals["covered_t"]):
            yield f"{name} may have at most {percent(most)} of all tonnes (max_share)"
        if _exceeds(lane_t, (most := carrier["lane_max_share"]) * self.totals["lane_t"]):
            yield f"{name} may have at most {percent(most)} of the lane (lane_max_share)"
        if _exceeds((least := carrier["lane_min_share_if_used"]) * self.totals["lane_t"], lane_t):
            yield f"{name} must have {percent(least)} of the lane or none (lane_min_share)"
        if _exceeds(least := carrier["min_award_t"], total_t):
            yield f"{name} must have {tonnes(least)} or nothing (min_award_t)"

    def _losing(self, carrier: Record, moved_t: float) -> Iterator[str]:
        name, left_t = carrier["carrier_id"], carrier["total_t"] - moved_t
        if _exceeds(least := carrier["committed_t"], left_t):
            yield f"{name} is promised {tonnes(least)} (committed_t)"
        if _exceeds((least := carrier["min_share"]) * self.totals["covered_t"], left_t):
            yield f"{name} is promised {percent(least)} of all tonnes (min_share)"
        if least := carrier["lane_min_share"]:
            yield f"{name} is promised {percent(least)} of the lane (lane_min_share)"
        if left_t > TOLERANCE and _exceeds(least := carrier["min_award_t"], left_t):
            yield f"{name} must have {tonnes(least)} or nothing (min_award_t)"

    def _counts(self, changes_t: dict[str, float]) -> Iterator[str]:
        def joiners(column: str) -> int:
            held_t = ((self.standings[name][column], t) for name, t in changes_t.items())
            return sum((now + change > TOLERANCE) - (now > 0) for now, change in held_t)

        on_lane = sum(carrier["lane_t"] > 0 for carrier in self.standings.values())
        scopes = (
            ("the award", "", self.settings, self.totals["carriers"] + joiners("total_t")),
            ("the lane", "lane_", self.standings[min(changes_t)], on_lane + joiners("lane_t")),
        )
        for scope, prefix, limits, count in scopes:
            least, most = limits[f"{prefix}min_carriers"], limits[f"{prefix}max_carriers"]
            if least is not None and count < least:
                yield f"{scope} needs {counted(least, 'carrier')} ({prefix}min_carriers)"
            if most is not None and count > most:
                yield f"{scope} may have only {counted(most, 'carrier')} ({prefix}max_carriers)"


def _short_fleets(rival: Carriage) -> Iterator[str]:
    needed: Counter[str] = Counter()
    for load in rival.loads:
        needed[load["truck_type"]] += load["trips"]
    for truck_type, spare in {row["truck_type"]: row["spare_trips"] for row in rival.loads}.items():
        if needed[truck_type] > spare:
            yield (
                f"{rival.name} would need {counted(needed[truck_type], 'trip')} of {truck_type} "
                f"and has {spare:,} to spare (max_trips)"
            )


def _exceeds(amount: float, allowed: float) -> bool:
    return amount > allowed + TOLERANCE * max(abs(allowed), 1)
