"""Orders of attack with a small area under the size curve.

A good order is good at every budget, and annealing is good at one. So each attempt picks a stretch
of the order and a pivot in it, anneals the set of nodes before the pivot, arranges that set by
giving nodes back, and is kept if the area fell.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from nx_interdep._core.arrays import Array, Layers, node_array
from nx_interdep._core.budget import Prices
from nx_interdep._core.steps import Nodes, complete, reporting
from nx_interdep._core.workers import Effort
from nx_interdep._engines.drivers.problem import LONGEST_WALK
from nx_interdep._engines.mutual.heuristic.annealing import SizeAnnealing
from nx_interdep._engines.mutual.heuristic.starts import give_back, take_hubs
from nx_interdep._engines.mutual.heuristic.toggles import LiveCascade
from nx_interdep._engines.mutual.stages import mutual_core, size_after

_WORK_PER_NODE = 300_000
_MOST_FAILURES_PER_NODE = 15


class Curve(NamedTuple):
    """An order, and the size after each of its nodes."""

    order: Array
    sizes: Array

    @property
    def area(self) -> int:
        return int((self.sizes - self.sizes[-1:]).sum())


def dismantle(layers: Layers, allowed: Array, effort: Effort) -> Iterator[Curve]:
    """Yield the best order so far, down to the least size that attacking `allowed` can reach."""
    core = mutual_core(layers)
    for order, sizes in _Dismantler(layers.induced(core), allowed[core], effort).curves():
        yield Curve(core[order], sizes)


class _Dismantler:
    def __init__(self, layers: Layers, allowed: Array, effort: Effort) -> None:
        self.layers, self.effort = layers, effort
        self.cost = np.where(allowed, 1.0, np.inf)
        self.least = size_after(layers, np.flatnonzero(allowed))
        self.random = np.random.default_rng(effort.seed)

    def curves(self) -> Iterator[Curve]:
        if size_after(self.layers, node_array()) == self.least:
            yield Curve(node_array(), node_array())
            return
        best = complete(self._measure(self.layers.hubs_first(np.isfinite(self.cost))))
        yield best
        curve = yield from reporting(self._measure(node_array()), best)
        best = min(curve, best, key=lambda c: c.area)
        attempts = failures = 0
        while best.area > 0 and failures < _MOST_FAILURES_PER_NODE * len(best.order):
            curve = yield from reporting(self._attempt(best, attempts), best)
            attempts, failures = attempts + 1, 0 if curve.area < best.area else failures + 1
            best = min(curve, best, key=lambda c: c.area)
            yield best
        yield best

    def _attempt(self, best: Curve, number: int) -> Generator[None, None, Curve]:
        first, pivot, last = self._choose_stretch(best, number)
        before, rest = best.order[:first], best.order[first:]
        cost = self.cost.copy()
        if last < len(best.order):
            cost[np.setdiff1d(np.arange(len(cost)), best.order[first:last])] = np.inf
        # Early attempts are brief, so that a short time limit already gets a good order.
        work = _WORK_PER_NODE * (pivot - first) * min(number / 4, 1 + number / 100)
        chosen = yield from self._anneal(before, best.order[first:pivot], cost, work)
        state = LiveCascade(self.layers, np.append(before, chosen))
        head = (yield from give_back(state, self.cost, 0, chosen))[::-1]
        # What comes after is kept, or else chosen afresh to suit the new nodes.
        keep = last < len(best.order) or self.random.random() < 0.5
        tail = rest[~np.isin(rest, chosen)] if keep else node_array()
        return (yield from self._measure(np.concatenate([before, head, tail])))

    def _choose_stretch(self, best: Curve, number: int) -> tuple[int, int, int]:
        """Return the first position that may change, the pivot, and the end of the candidates."""
        random, length = self.random, len(best.order)
        height = best.sizes - self.least + 1.0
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
        core = mutual_core(self.layers, before)
        layers, start = self.layers.induced(core), np.flatnonzero(np.isin(core, chosen))
        effort = self.effort._replace(seed=int(self.random.integers(2**62)))
        annealing = SizeAnnealing(layers, Prices(cost[core], 1.0), effort, len(chosen))
        annealing.resume(start, size_after(layers, start))
        while not annealing.exhausted and annealing.work < work:
            yield from annealing.advance(int(min(LONGEST_WALK, work)))
        return np.asarray(core[annealing.nodes])

    def _measure(self, order: Array) -> Generator[None, None, Curve]:
        """Return the curve of `order`, cut or extended to end at the least size."""
        state = LiveCascade(self.layers)
        sizes = yield from state.toggle(order)
        if state.size > self.least:
            state_before = LiveCascade(self.layers, order)
            tail = yield from take_hubs(state, self.cost, self.least)
            order = np.append(order, tail)
            sizes = np.append(sizes, (yield from state_before.toggle(tail)))
        length = 1 + int(np.argmax(sizes == self.least))
        return Curve(order[:length], sizes[:length])
