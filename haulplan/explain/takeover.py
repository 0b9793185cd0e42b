"""What it would change if another bidder carried a winner's tonnes, all else staying as awarded.

Each side is priced by what the plan's total gains with these tonnes. So a fixed cost counts only
for a carrier with no other work, and a discount counts wherever these tonnes earn it.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from haulplan.store.reading import Record

# The solver keeps a limit only this closely.
TOLERANCE = 1e-5


@dataclass(frozen=True)
class Carriage:
    """One way to carry the tonnes. The spot market has no `carrier_id`."""

    carrier_id: str | None
    loads: list[Record]
    """Offers, each with its trips and quantity_t."""
    costs: dict[str, float]
    """By label, which is the same for every way."""

    @property
    def name(self) -> str:
        return "spot market" if self.carrier_id is None else self.carrier_id

    @property
    def cost(self) -> float:
        return math.fsum(self.costs.values())

    @property
    def trips(self) -> int | None:
        return None if self.carrier_id is None else sum(load["trips"] for load in self.loads)

    @property
    def credit(self) -> float:
        """How much cheaper an incumbent is ranked; never received."""
        return _total(self.loads, "trips", "credit_per_trip")

    @property
    def caution(self) -> float:
        """The weight that the robust plan gives to the worst losses; never paid."""
        return _total(self.loads, "quantity_t", "caution_per_t")


def as_awarded(standing: Record, awards: list[Record], offers: list[Record]) -> Carriage:
    terms = {(offer["product_id"], offer["truck_type"]): offer for offer in offers}
    loads = [terms[award["product_id"], award["truck_type"]] | award for award in awards]
    other_t = standing["total_t"] - standing["lane_t"]
    other_freight = standing["total_freight"] - _total(loads, "trips", "price_per_trip")
    return _priced(standing, loads, other_t, other_freight)


def taken_over(standing: Record, cargo_t: Mapping[str, float], offers: list[Record]) -> Carriage:
    """Each product goes in whole trips of the bidder's cheapest truck type for it."""
    loads = [
        min(
            (_loaded(offer, quantity_t) for offer in offers if offer["product_id"] == product_id),
            key=lambda load: (
                load["trips"] * load["price_per_trip"] + load["quantity_t"] * load["loss_per_t"]
            ),
        )
        for product_id, quantity_t in cargo_t.items()
    ]
    return _priced(standing, loads, standing["total_t"], standing["total_freight"])


def on_the_spot(cargo_t: Mapping[str, float], prices_per_t: Mapping[str, float]) -> Carriage:
    freight = math.fsum(quantity_t * prices_per_t[name] for name, quantity_t in cargo_t.items())
    return Carriage(None, [], _labelled(freight))


def _loaded(offer: Record, quantity_t: float) -> Record:
    # A solver's tonnes may pass a whole number of loads in their last digits.
    trips = math.ceil(quantity_t / offer["payload_t"] * (1 - 1e-8))
    return offer | {"trips": trips, "quantity_t": quantity_t}


def _priced(
    standing: Record, loads: list[Record], other_t: float, other_freight: float
) -> Carriage:
    freight = _total(loads, "trips", "price_per_trip")
    total_t = other_t + math.fsum(load["quantity_t"] for load in loads)
    share, share_without = (_discount_share(standing, t) for t in (total_t, other_t))
    costs = _labelled(
        freight,
        loss=_total(loads, "quantity_t", "loss_per_t"),
        discount=freight * share,
        other_discount=other_freight * (share - share_without),
        fixed=0.0 if other_t > TOLERANCE else standing["fixed_cost"],
    )
    return Carriage(standing["carrier_id"], loads, costs)


def _labelled(
    freight: float,
    loss: float = 0,
    discount: float = 0,
    other_discount: float = 0,
    fixed: float = 0,
) -> dict[str, float]:
    return {
        "freight": freight,
        "cargo lost in transit": loss,
        "volume discount": 0.0 - discount,
        "discount earned on other freight": 0.0 - other_discount,
        "fixed cost, if it has no other work": fixed,
    }


def _discount_share(standing: Record, total_t: float) -> float:
    reached = (share for from_t, share in standing["tiers"] if from_t * (1 - TOLERANCE) <= total_t)
    return float(max(reached, default=0))


def _total(loads: list[Record], amount: str, price: str) -> float:
    return math.fsum(load[amount] * load[price] for load in loads)
