"""Random numbers whose state lies in an array, so that each search has its own."""

from typing import Any

import numpy as np

from haulplan.dispatch.compiled import inlined


@inlined
def uniform(random: Any) -> float:
    """From 0 to under 1, by Marsaglia's xorshift."""
    bits = random[0]
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    random[0] = bits
    return float(bits >> np.uint64(11)) / 2.0**53


@inlined
def below(random: Any, end: int) -> int:
    return int(uniform(random) * end)
