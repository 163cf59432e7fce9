"""Quick attacks to start from."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from nx_interdep._core.common.arrays import Array, Lists, node_array
from nx_interdep._core.common.steps import reporting
from nx_interdep._core.supply.wiring import Wiring
from nx_interdep._engines.supply.toggles import LiveCascade

# With more to do than this, a pass probes only the most promising nodes, and takes several.
_WORK_PER_PASS, _WORK_IN_ALL = 50_000_000, 500_000_000


def cheapest_harm(wiring: Wiring, state: LiveCascade, cost: Array, budget: float) -> Array:
    """Return a sure way to end some node of value, with no cascade run; or none in `budget`.

    It attacks the node, all that feed it, or all suppliers of one of its needs.
    """
    working, every = state.working, np.arange(wiring.n)
    victims, best = working & (wiring.value > 0), (math.inf, node_array())
    for lists, owners, is_open in [
        (Lists.of(wiring.n, every, every), every, victims),
        (wiring.upstream, every, victims & ~wiring.source),
        (wiring.suppliers, np.arange(len(wiring.dependent)), victims[wiring.dependent]),
    ]:
        owner, members = lists.gather(owners[is_open])
        owner, members = owner[working[members]], members[working[members]]
        prices = np.bincount(owner, cost[members])[owner]
        if len(owner) > 0 and prices.min() < best[0]:
            best = prices.min(), members[owner == owner[prices.argmin()]]
    return best[1] if best[0] <= budget else node_array()


def greedy_passes(state: LiveCascade, cost: Array, budget: float) -> Iterator[bool]:
    """Take what does most harm for its cost, again and again. Yield whether a pass has ended."""
    while len(nodes := np.flatnonzero(state.working & (cost <= budget))) > 0:
        began, nodes = state.work, state.by_promise(nodes)
        harm = -(yield from reporting(state.probe(nodes, _WORK_PER_PASS), False))
        nodes = nodes[: len(harm)]
        best = nodes[np.argsort(-harm / cost[nodes], kind="stable")]
        best = best[~state.dominated[best]]
        pass_work = state.work - began + 50 * len(cost)
        share = budget * pass_work / max(_WORK_IN_ALL - began, 2 * pass_work)
        batch = best[: max(1, np.searchsorted(np.cumsum(cost[best]), share, side="right"))]
        yield from reporting(state.remove(batch), False)
        budget -= math.fsum(cost[np.intersect1d(batch, state.attack)])
        yield True
