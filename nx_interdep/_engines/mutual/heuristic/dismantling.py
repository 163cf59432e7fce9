"""Orders of attack with a small area under the size curve.

Two methods share the work by their progress. An `Orderer` anneals a whole order, and is best while
one component dwarfs the rest. An *attempt* needs no such thing: it picks a stretch of the best
order and a pivot in it, anneals the set of nodes before the pivot, and arranges that set by giving
nodes back.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from nx_interdep._core.arrays import Array, Layers, node_array
from nx_interdep._core.budget import Prices
from nx_interdep._core.steps import Nodes, complete, reporting
from nx_interdep._core.workers import Effort
from nx_interdep._engines.drivers.problem import LONGEST_WALK
from nx_interdep._engines.mutual.heuristic.annealing import SizeAnnealing
from nx_interdep._engines.mutual.heuristic.ordering.chain import Orderer
from nx_interdep._engines.mutual.heuristic.starts import briefly, give_back, take_hubs
from nx_interdep._engines.mutual.heuristic.toggles import LiveCascade
from nx_interdep._engines.mutual.stages import mutual_core, size_after

_WORK_PER_NODE = 300_000
_MOST_FAILURES_PER_NODE = 15
_LEADING_SHARE, _LAGGING_SHARE = 8.0, 0.2  # the orderers' work for each unit of the attempts'
_ATTEMPT_OVERHEAD = 1_000_000
_WORK_PER_LINK = 1000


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
    for order, sizes in _Dismantler(
        layers.distinct().induced(core), allowed[core], effort
    ).curves():
        yield Curve(core[order], sizes)


class _Dismantler:
    def __init__(self, layers: Layers, allowed: Array, effort: Effort) -> None:
        self.layers, self.effort = layers, effort
        self.cost = np.where(allowed, 1.0, np.inf)
        self.least = size_after(layers, np.flatnonzero(allowed))
        self.random = np.random.default_rng(effort.seed)
        self._orderers = [Orderer(self.cost, effort.seed, i) for i in range(effort.workers.count)]
        self._attempt_work = 0

    def curves(self) -> Iterator[Curve]:
        if size_after(self.layers, node_array()) == self.least:
            yield Curve(node_array(), node_array())
            return
        best = complete(self._measure(self.layers.hubs_first(np.isfinite(self.cost))))
        yield best
        curve = yield from reporting(self._measure(node_array()), best)
        best = min(curve, best, key=lambda c: c.area)
        attempts = failures = 0
        # The areas of the orderers' best curve, and of the one before it.
        ordered = previous = math.inf
        owed = float(_LEADING_SHARE * _WORK_PER_LINK * self.layers.size)
        while best.area > 0 and failures < _MOST_FAILURES_PER_NODE * len(best.order):
            if owed > 0:
                owed += sum(orderer.work for orderer in self._orderers)
                curves = yield from reporting(self._order(), best)
                owed -= sum(orderer.work for orderer in self._orderers)
                if curves:
                    previous, ordered = ordered, min(curve.area for curve in curves)
            else:
                self._attempt_work = _ATTEMPT_OVERHEAD
                curves = yield from reporting(self._attempt(best, attempts), best)
                gained = any(curve.area < best.area for curve in curves)
                attempts, failures = attempts + 1, 0 if gained else failures + 1
                in_reach = ordered - 2 * max(0, previous - ordered) < 1.01 * best.area
                owed += (_LEADING_SHARE if in_reach else _LAGGING_SHARE) * self._attempt_work
            best = min([*curves, best], key=lambda c: c.area)
            yield best
        yield best

    def _order(self) -> Generator[None, None, list[Curve]]:
        """Let the orderers move, and return the curves of those that ended a cycle."""
        tasks = [(orderer, self.layers, LONGEST_WALK) for orderer in self._orderers]
        self._orderers = self.effort.workers.map(Orderer.advanced, tasks)
        curves = []
        for orderer in self._orderers:
            if orderer.order is not None:
                curves.append((yield from self._measure(orderer.order)))
        return curves

    def _attempt(self, best: Curve, number: int) -> Generator[None, None, list[Curve]]:
        first, pivot, last = self._choose_stretch(best, number)
        before, rest = best.order[:first], best.order[first:]
        cost = self.cost.copy()
        if last < len(best.order):
            cost[np.setdiff1d(np.arange(len(cost)), best.order[first:last])] = np.inf
        # Early attempts are brief, so that a short time limit already gets a good order.
        work = _WORK_PER_NODE * (pivot - first) * min(number / 4, 1 + number / 100)
        chosen = yield from self._anneal(before, best.order[first:pivot], cost, work)
        state = LiveCascade(self.layers, np.append(before, chosen))
        restored = yield from briefly(give_back(state, self.cost, 0, chosen), state)
        self._attempt_work += state.work
        if restored is None:
            return []
        # What comes after is kept, or else chosen afresh to suit the new nodes.
        keep = last < len(best.order) or self.random.random() < 0.5
        tail = rest[~np.isin(rest, chosen)] if keep else node_array()
        return [(yield from self._measure(np.concatenate([before, restored[::-1], tail])))]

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
        self._attempt_work += annealing.work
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
        self._attempt_work += 2 * state.work
        length = 1 + int(np.argmax(sizes == self.least))
        return Curve(order[:length], sizes[:length])
