"""A quick attack to start from: take what does most harm for its cost, again and again."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from nx_interdep._core.arrays import Array
from nx_interdep._core.steps import reporting
from nx_interdep._engines.supply.toggles import LiveCascade

# With more to do than this, a pass probes only the most promising nodes, and takes several.
_WORK_PER_PASS, _WORK_IN_ALL = 50_000_000, 500_000_000


def greedy_passes(state: LiveCascade, cost: Array, budget: float) -> Iterator[bool]:
    """Spend `budget` on `state`. Yield True after each pass, and False in between."""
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
