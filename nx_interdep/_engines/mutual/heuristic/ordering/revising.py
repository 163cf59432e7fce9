"""Attempts to better an order by choosing a stretch of it afresh.

A good order is good at every budget, and annealing is good at one. So an attempt picks a pivot,
anneals the set of nodes before it, and arranges that set backwards.
"""

from __future__ import annotations

import numpy as np

from nx_interdep._core.common.arrays import Array, node_array
from nx_interdep._core.common.budget import Prices
from nx_interdep._core.common.steps import Nodes
from nx_interdep._core.common.workers import Effort
from nx_interdep._engines.drivers.problem import LONGEST_WALK
from nx_interdep._engines.mutual.heuristic.annealing import SizeAnnealing
from nx_interdep._engines.mutual.heuristic.ordering.curves import Curve, Curves, Gauge
from nx_interdep._engines.mutual.heuristic.ordering.merging import merging_order
from nx_interdep._engines.mutual.heuristic.shattering.chain import Shatterer
from nx_interdep._engines.mutual.heuristic.starts import brief_work, give_back
from nx_interdep._engines.mutual.heuristic.toggles import LiveCascade
from nx_interdep._engines.mutual.stages import mutual_core, size_after

_WORK_PER_NODE = 300_000
_OVERHEAD = 1_000_000
_MERGING_WORK_PER_NODE = 20_000
# One level of cuts divides the size by about this.
_LEAST_RATIO, _MOST_RATIO = 4, 32
_FIRST_SWEEPS = 16


class Reviser:
    def __init__(self, gauge: Gauge, effort: Effort) -> None:
        self._gauge, self._layers, self._effort = gauge, gauge.layers, effort
        self._random = np.random.default_rng(effort.seed)
        self._is_one_network = len(self._layers.links) == 1
        self._attempts = 0
        self.work = 0  # besides the gauge's

    def attempt(self, best: Curve) -> Curves:
        """Return a rival to `best`, or none."""
        number, self._attempts = self._attempts, self._attempts + 1
        self.work += _OVERHEAD
        if self._is_one_network and number == 0:
            return (yield from self._cut_by_levels())
        first, pivot, last = self._choose_stretch(best, number)
        if self._is_one_network and number % 2 == 0:
            return (yield from self._cut_again(best, first, number))
        before, rest = best.order[:first], best.order[first:]
        cost = self._gauge.cost.copy()
        if last < len(best.order):
            cost[np.isin(np.arange(len(cost)), best.order[first:last], invert=True)] = np.inf
        # Early attempts are brief, so that a short time limit already gets a good order.
        work = _WORK_PER_NODE * (pivot - first) * min(number / 4, 1 + number / 100)
        chosen = yield from self._anneal(before, best.order[first:pivot], cost, work)
        state = LiveCascade(self._layers, np.append(before, chosen))
        restored = yield from give_back(state, self._gauge.cost, 0, chosen, brief_work(state))
        self.work += state.work
        if restored is None:
            return []
        # What comes after is kept, or else chosen afresh to suit the new nodes.
        keep = last < len(best.order) or self._random.random() < 0.5
        tail = rest[~np.isin(rest, chosen)] if keep else node_array()
        return [(yield from self._gauge.measure(np.concatenate([before, restored[::-1], tail])))]

    def _choose_stretch(self, best: Curve, number: int) -> tuple[int, int, int]:
        """Return the first position that may change, the pivot, and the end of the candidates."""
        random, length = self._random, len(best.order)
        height = best.sizes - self._gauge.least + 1.0
        if number < 4 or random.random() < 0.25:
            # Most of the area lies before the collapse, so aim at bringing that forward.
            standing = np.count_nonzero(height > height[0] * random.uniform(0.05, 0.5))
            return 0, max(1, int(standing * random.uniform(0.9, 1) + 0.5)), length
        pivot = 1 + int(random.choice(length, p=np.sqrt(height) / np.sqrt(height).sum()))
        reach = 1 + int(length ** random.uniform(0.2, 1))
        last = length if random.random() < 0.5 else min(length, pivot + reach)
        return max(0, pivot - reach), pivot, last

    def _anneal(self, before: Array, chosen: Array, cost: Array, work: float) -> Nodes:
        """Return as many nodes as `chosen`, or fewer, that leave less once `before` are gone."""
        core = mutual_core(self._layers, before)
        layers, start = self._layers.induced(core), np.flatnonzero(np.isin(core, chosen))
        effort = self._effort._replace(seed=self._seed())
        annealing = SizeAnnealing(layers, Prices(cost[core], 1.0), effort, len(chosen))
        annealing.resume(start, size_after(layers, start))
        while not annealing.exhausted and annealing.work < work:
            yield from annealing.advance(int(min(LONGEST_WALK, work)))
        self.work += annealing.work
        return np.asarray(core[annealing.nodes])

    def _cut_by_levels(self) -> Curves:
        """Dissect one network from the top down."""
        order = node_array()
        while len(level := (yield from self._cut(order, _FIRST_SWEEPS))) > 0:
            order = np.append(order, level)
        return [(yield from self._gauge.measure(order))]

    def _cut_again(self, best: Curve, first: int, number: int) -> Curves:
        """Put a new level of cuts at `first`, and sort the rest to suit it."""
        order = best.order[:first]
        order = np.append(order, (yield from self._cut(order, _FIRST_SWEEPS + number)))
        rest = yield from self._merge(order, best.order[~np.isin(best.order, order)])
        return [(yield from self._gauge.measure(np.append(order, rest)))]

    def _cut(self, before: Array, sweeps: int) -> Nodes:
        """Return a level of cuts to follow `before`, in order."""
        ratio = _LEAST_RATIO * (_MOST_RATIO / _LEAST_RATIO) ** self._random.random()
        cap = max(self._gauge.least, int(size_after(self._layers, before) / ratio))
        core = mutual_core(self._layers, before)
        layers = self._layers.induced(core)
        shatterer = Shatterer(self._gauge.cost[core], cap, self._seed(), 0)
        while shatterer.sweeps < sweeps:
            yield
            shatterer = shatterer.advanced(layers, LONGEST_WALK)
        self.work += shatterer.work
        return (yield from self._merge(before, core[shatterer.best[0]]))

    def _merge(self, before: Array, nodes: Array) -> Nodes:
        self.work += _MERGING_WORK_PER_NODE * len(nodes)
        return merging_order(self._layers, before, nodes)

    def _seed(self) -> int:
        return int(self._random.integers(2**62))
