"""Every path from one origin that no other beats on both length and risk.

Labels are settled in order of length, so a new one counts only if it is safer than all before it
at its site. Each site has one candidate in the heap at a time, and each arc a cursor into the
labels of its tail.

With a tolerance, a label also stands for longer paths that are nearly as safe. Its `floor` is the
least risk among them, and its own risk stays within the tolerance of that, so the error does not
build up from junction to junction.
"""

from dataclasses import dataclass

import numba
import numpy as np

from haulplan.kernel_cache import cached_by_folder
from haulplan.routes.network import Network
from haulplan.routes.paths import Forest
from haulplan.routes.site_heap import drop_root, push

MOST_LABELS = 8_000_000
"""About 300 MB. A front can grow exponentially, so a search that needs more is thinned."""

_LEAST_FORCED_TOLERANCE = 0.001
_KM, _RISK, _FLOOR = range(3)
_PARENT, _ARC, _NEXT = range(3)


@dataclass(frozen=True)
class Front:
    forest: Forest
    tolerance_share: float
    """Above the one asked for if that needed too many labels."""


class FrontSearch:
    def __init__(self, network: Network, most_labels: int = MOST_LABELS) -> None:
        self._network = network
        self._room = most_labels + 2 * len(network.sites)
        sites = np.arange(len(network.sites) + 1)
        arcs_in = np.argsort(network.heads, kind="stable")
        self._adjacency = (
            np.searchsorted(network.tails, sites),
            np.searchsorted(network.heads[arcs_in], sites),
            arcs_in,
            # One integer type, so that the helpers are compiled once.
            network.tails.astype(np.int64),
            network.heads.astype(np.int64),
        )

    def run(self, risk: np.ndarray, origin: int, up_to_km: float, tolerance_share: float) -> Front:
        """`risk` is by arc, and infinite on those that may not be used."""
        graph = (*self._adjacency, self._network.length_km, risk)
        links = np.empty((self._room, 3), np.int32)
        while (count := _settle(*graph, origin, up_to_km, 1.0 + tolerance_share, links)) < 0:
            tolerance_share = max(4 * tolerance_share, _LEAST_FORCED_TOLERANCE)
        forest = Forest(links[:count, _PARENT].copy(), links[:count, _ARC].copy())
        return Front(forest, tolerance_share)


@numba.njit(cache=True, nogil=True)
@cached_by_folder
def _settle(
    first_out: np.ndarray,
    first_in: np.ndarray,
    arcs_in: np.ndarray,
    tails: np.ndarray,
    heads: np.ndarray,
    arc_km: np.ndarray,
    arc_risk: np.ndarray,
    origin: int,
    up_to_km: float,
    slack: float,
    links: np.ndarray,
) -> int:
    """Fill `links`, and return the number of labels, or −1 if they do not fit."""
    sites = len(first_out) - 1
    figures = np.empty((len(links), 3))
    # The first labels are placeholders, one for each site, that head its list.
    figures[:sites] = np.inf
    links[:sites] = -1
    latest = np.arange(sites)
    cursors = tails.copy()
    # A site's candidate is a parent label and an arc.
    best = np.full((sites, 3), np.inf)
    best_links = np.full((sites, 2), -1)
    best[origin] = 0.0
    keys, queued, positions = np.zeros(sites + 1), np.full(sites + 1, 0), np.full(sites, 0)
    waiting = push(keys, queued, positions, 0, 0.0, origin)
    label = sites
    while waiting > 0 and keys[1] <= up_to_km:
        site = queued[1]
        waiting = drop_root(keys, queued, positions, waiting)
        if label == len(links):
            return -1
        km, risk, floor = best[site, _KM], best[site, _RISK], best[site, _FLOOR]
        before = latest[site]
        parent, last_arc = best_links[site, _PARENT], best_links[site, _ARC]
        if risk >= figures[before, _RISK]:
            # Only the floor is new. Keeping the earlier path also rules out loops.
            risk = figures[before, _RISK]
            parent, last_arc = links[before, _PARENT], links[before, _ARC]

        best[site, _KM] = np.inf
        for position in range(first_in[site], first_in[site + 1]):
            arc = arcs_in[position]
            while links[cursors[arc], _NEXT] >= 0:
                other = links[cursors[arc], _NEXT]
                other_floor = figures[other, _FLOOR] + arc_risk[arc]
                if other_floor < floor and other_floor * slack < risk:
                    _offer(best, best_links, figures, site, other, arc, arc_km, arc_risk)
                    break
                floor = min(floor, other_floor)
                cursors[arc] = other
        if best[site, _KM] < np.inf:
            waiting = push(keys, queued, positions, waiting, best[site, _KM], site)

        figures[label, _KM], figures[label, _RISK], figures[label, _FLOOR] = km, risk, floor
        links[label, _PARENT], links[label, _ARC], links[label, _NEXT] = parent, last_arc, -1
        links[before, _NEXT], latest[site] = label, label
        for arc in range(first_out[site], first_out[site + 1]):
            head = heads[arc]
            if floor + arc_risk[arc] < figures[latest[head], _FLOOR] and _offer(
                best, best_links, figures, head, label, arc, arc_km, arc_risk
            ):
                waiting = push(keys, queued, positions, waiting, best[head, _KM], head)
        label += 1
    return label


@numba.njit(forceinline=True)
def _offer(
    best: np.ndarray,
    best_links: np.ndarray,
    figures: np.ndarray,
    site: int,
    parent: int,
    arc: int,
    arc_km: np.ndarray,
    arc_risk: np.ndarray,
) -> bool:
    """Make a label extended by an arc the site's candidate, if it comes before the present one."""
    km, risk = figures[parent, _KM] + arc_km[arc], figures[parent, _RISK] + arc_risk[arc]
    if km > best[site, _KM] or (km == best[site, _KM] and risk >= best[site, _RISK]):
        return False
    best[site, _KM], best[site, _RISK] = km, risk
    best[site, _FLOOR] = figures[parent, _FLOOR] + arc_risk[arc]
    best_links[site, _PARENT], best_links[site, _ARC] = parent, arc
    return True
