"""Decide one target: share the budget among components, and search each."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from nx_interdep._core.arrays import Array, Layers, node_array
from nx_interdep._core.budget import Prices
from nx_interdep._core.workers import Workers
from nx_interdep._engines.drivers.problem import Proof
from nx_interdep._engines.drivers.sharing import UNFINISHED, answer
from nx_interdep._engines.mutual.exact.branching import explore
from nx_interdep._engines.mutual.exact.state import Question, Rows, Subtree, new_search, pack_rows
from nx_interdep._engines.mutual.stages import run_stages


class Prover:
    """Answers whether some attack within a budget brings a system's size down to a target."""

    def __init__(self, layers: Layers, prices: Prices, workers: Workers) -> None:
        self._layers, self._prices, self._workers = layers, prices, workers
        self._packed: dict[int, tuple[Array, Rows]] = {}

    @cached_property
    def _components(self) -> list[Array]:
        return run_stages(self._layers, node_array()).groups(above=1)

    def decide(self, target: int, budget: float) -> Proof:
        # Components at or below the target cannot matter, and an attack on one component does
        # nothing to another. So each smaller one takes its minimum, and the largest the rest.
        large = [nodes for nodes in self._components if len(nodes) > target]
        entry_fees = np.cumsum([0, *(self._prices.cost[nodes].min() for nodes in large)])
        yield 0  # On a large system, each step of setting up is a slice's worth.
        attack, budget = [node_array()], self._prices.allow(budget)
        for rank in reversed(range(len(large))):
            spare = budget - entry_fees[rank]
            part = yield from (self._cheapest if rank else self._any)(rank, target, spare)
            if part is None:
                return None
            attack.append(part)
            budget -= self._prices.of(part)
        return np.concatenate(attack)

    def _cheapest(self, rank: int, target: int, budget: float) -> Proof:
        best = None
        while (attack := (yield from self._any(rank, target, budget))) is not None:
            best, budget = attack, self._prices.of(attack)
            budget = self._prices.allow(budget - self._prices.step(budget))
        return best

    def _any(self, rank: int, target: int, budget: float) -> Proof:
        if rank not in self._packed:
            nodes = self._components[rank]
            nodes = nodes[self._layers.induced(nodes).hubs_first()]
            yield 0
            self._packed[rank] = nodes, pack_rows(self._layers.induced(nodes))
            yield 0
        nodes, rows = self._packed[rank]
        question = _Question(rows, self._prices.cost[nodes], float(budget), target)
        attack = yield from answer(question, self._workers)
        return None if attack is None else nodes[attack]


class _Question(Question):
    def whole_tree(self) -> Subtree:
        return Subtree.whole(len(self.cost))

    def explorer(self) -> _Explorer:
        return _Explorer(self)


class _Explorer:
    def __init__(self, question: Question) -> None:
        self._search = new_search(question)

    @property
    def work(self) -> int:
        return int(self._search.now.work)

    def explore(self, subtree: Subtree, work: int) -> int:
        verdict = explore(self._search, subtree, work)
        if verdict != UNFINISHED:
            self._search.cuts[:, -1] = 0  # They would not hold in the next subtree.
        return verdict
