"""Orders of attack with a small area under the size curve.

Two methods share the work by their progress. An `Orderer` anneals a whole order, and is best while
one component dwarfs the rest. A `Reviser` needs no such thing, and works on the best order so far.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from nx_interdep._core.common.arrays import Array, node_array
from nx_interdep._core.common.steps import complete, reporting
from nx_interdep._core.common.workers import Effort
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.drivers.problem import LONGEST_WALK
from nx_interdep._engines.mutual.heuristic.ordering.chain import Orderer
from nx_interdep._engines.mutual.heuristic.ordering.curves import Curve, Curves, Gauge
from nx_interdep._engines.mutual.heuristic.ordering.revising import Reviser
from nx_interdep._engines.mutual.stages import core_system, size_after

_MOST_FAILURES_PER_NODE = 15
# The orderers' work for each unit of the reviser's, while they can hope to lead and when not.
_LEADING_SHARE, _LAGGING_SHARE = 6.0, 0.1
_FIRST_WORK_PER_LINK = 5000


def dismantle(layers: Layers, allowed: Array, effort: Effort) -> Iterator[Curve]:
    """Yield the best order so far, down to the least size that attacking `allowed` can reach."""
    core, on_core = core_system(layers)
    gauge = Gauge(on_core, np.where(allowed[core], 1.0, np.inf))
    for order, sizes in _curves(gauge, effort):
        yield Curve(core[order], sizes)


def _curves(gauge: Gauge, effort: Effort) -> Iterator[Curve]:
    if size_after(gauge.layers, node_array()) == gauge.least:
        yield Curve(node_array(), node_array())
        return
    best = complete(gauge.measure(gauge.layers.hubs_first(np.isfinite(gauge.cost))))
    yield best
    curves = [(yield from reporting(gauge.measure(node_array()), best))]
    orderers, reviser = _Orderers(gauge, effort), Reviser(gauge, effort)
    # On one network the reviser's first attempt is the better start.
    owed = float(_FIRST_WORK_PER_LINK * gauge.layers.size) if len(gauge.layers.links) > 1 else 0.0
    failures = 0
    while True:
        best = min([*curves, best], key=lambda curve: curve.area)
        yield best
        if best.area == 0 or failures >= _MOST_FAILURES_PER_NODE * len(best.order):
            return
        if owed > 0:
            before = orderers.work + gauge.work
            curves = yield from reporting(orderers.advance(), best)
            owed -= orderers.work + gauge.work - before
        else:
            before = reviser.work + gauge.work
            curves = yield from reporting(reviser.attempt(best), best)
            failures = 0 if any(curve.area < best.area for curve in curves) else failures + 1
            area = min(curve.area for curve in [*curves, best])
            share = _LEADING_SHARE if orderers.may_reach(area) else _LAGGING_SHARE
            owed += share * (reviser.work + gauge.work - before)


class _Orderers:
    """One for each worker."""

    def __init__(self, gauge: Gauge, effort: Effort) -> None:
        self._gauge, self._workers = gauge, effort.workers
        self._all = [Orderer(gauge.cost, effort.seed, i) for i in range(effort.workers.count)]
        self._area, self._gain = math.inf, 0.0  # of the last cycle

    @property
    def work(self) -> int:
        return sum(orderer.work for orderer in self._all)

    def may_reach(self, area: int) -> bool:
        return self._area - 2 * self._gain < 1.01 * area

    def advance(self) -> Curves:
        """Move for a slice, and return the curves of those that ended a cycle."""
        tasks = [(orderer, self._gauge.layers, LONGEST_WALK) for orderer in self._all]
        self._all = self._workers.map(Orderer.advanced, tasks)
        curves = []
        for order in (orderer.order for orderer in self._all if orderer.order is not None):
            curves.append((yield from self._gauge.measure(order)))
        if curves:
            area = min(curve.area for curve in curves)
            self._area, self._gain = area, min(max(0.0, self._area - area), area)
        return curves
