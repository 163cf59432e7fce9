"""The baseline: try every k-set, with the search's own compiled bitset cascade.

It is given the optimum, so each cascade stops as soon as it cannot improve on it.
"""

import math

import numpy as np
from harness import timed

from nx_interdep._core.mutual.system import System
from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import by_address, kernel
from nx_interdep._engines.mutual.exact.components import find_large, new_flood
from nx_interdep._engines.mutual.exact.state import new_state

_LONGEST_RUN = 1.0


@kernel
def _try_sets(state, flood, sets, chosen, most):
    """Go through up to `most` k-sets in lexicographic order from `chosen`; return how many."""
    state, flood, rest, found = by_address(state), by_address(flood), sets[0], sets[1]
    n, k = len(state.cost), len(chosen)
    for node in range(n):
        bits.add(state.live, node)
    for tried in range(1, most + 1):
        bits.assign(rest, state.live)
        for node in chosen:
            bits.discard(rest, node)
        state.now.size = find_large(state, flood, rest, found)
        at = k - 1
        while at >= 0 and chosen[at] == n - k + at:
            at -= 1
        if at < 0:
            return tried
        chosen[at] += 1
        for later in range(at + 1, k):
            chosen[later] = chosen[later - 1] + 1
    return most


def enumeration_seconds(graphs, k, size):
    """Return the seconds to try every k-set, and whether that figure is extrapolated."""
    layers = System(*graphs).layers
    layers = layers.induced(layers.hubs_first())
    state = new_state(layers.rows, np.ones(layers.n), k, max(1, size - 1))
    search = state, new_flood(layers.n), np.zeros((2, len(state.live)), np.uint64)
    _try_sets(*search, np.arange(k), 1)
    random = np.random.default_rng(0)
    starts = [np.sort(random.choice(layers.n, k, replace=False)) for _ in range(40)]
    samples = [timed(_try_sets, *search, start, 5000) for start in starts]
    tried, seconds = map(sum, zip(*samples, strict=True))
    estimate = math.comb(layers.n, k) * seconds / tried
    if estimate > _LONGEST_RUN:
        return estimate, True
    return timed(_try_sets, *search, np.arange(k), 2**62)[1], False
