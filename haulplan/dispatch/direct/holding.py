"""Lower bounds on holding cost, which the search counts from each delivery to the horizon."""

from collections.abc import Iterator

import numpy as np

from haulplan.dispatch.compiled import kernel
from haulplan.dispatch.direct.arrays import Model
from haulplan.dispatch.problem import Floats, Integers

_CELLS = 140
_MOST_VISITS = 20


def unavoidable_holding(model: Model) -> float:
    """The cost if each litre arrived only in the minute that it is needed."""
    return float(model.tanks["holding"] @ model.least_l[:, 1:].clip(0).sum(axis=1))


def holding_lines(model: Model) -> Iterator[tuple[Floats, Floats]]:
    """Slopes and values, by station, such that further holding + slope · visits ≥ value."""
    if not model.tanks["holding"].any():
        return
    least = np.array([_least_by_visits(model, s) for s in range(len(model.stations))])
    visits = np.arange(least.shape[1])
    for slope in (-np.diff(least)).clip(0).T:
        yield slope, (least + slope[:, None] * visits).min(axis=1)


def _least_by_visits(model: Model, station: int) -> Floats:
    """For 0, 1, 2… visits at the best times: each must bring all that is needed until the next.

    Time is cut into cells, and the stock held in a visit's own cell is left out.
    """
    tanks = slice(model.stations[station]["first_tank"], model.stations[station]["end_tank"])
    holding = model.tanks["holding"][tanks]
    needed = holding @ model.least_l[tanks].clip(0)
    area = np.concatenate([[0], needed[1:].cumsum()])
    edges = np.linspace(0, len(needed) - 1, _CELLS + 1).astype(np.int64)
    starts, ends = edges[:-1], edges[1:]

    final = holding @ model.tanks["final_l"][tanks].clip(0)
    after = final * (edges[-1] - ends) - (area[-1] - area[ends])
    so_far = needed[starts] * starts - area[starts]
    least = np.zeros(_MOST_VISITS + 2)  # The last figure stands for any greater number of visits.
    least[0] = final * edges[-1] - area[-1]
    _add_visits(so_far, needed[starts], area[ends], ends, after, least[1:-1])
    return least.clip(0)


@kernel
def _add_visits(
    so_far: Floats, needed: Floats, area: Floats, ends: Integers, after: Floats, least: Floats
) -> None:
    """`so_far` is by cell: the least held until a visit in it, with one more visit in each pass.

    `needed` is as a cell starts, and `area` its integral up to the cell's end.
    """
    for visits in range(len(least)):
        least[visits] = np.inf
        for cell in range(len(ends) - 1, -1, -1):
            least[visits] = min(least[visits], so_far[cell] + after[cell])
            for last in range(cell):
                held = needed[cell] * (ends[cell - 1] - ends[last]) - (area[cell - 1] - area[last])
                so_far[cell] = min(so_far[cell], so_far[last] + held)
