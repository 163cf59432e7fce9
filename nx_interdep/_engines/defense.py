"""The nodes to protect so that the worst attack does least harm.

A defence that beats the best one must protect a node of every attack that does as much harm as
the best one allows. So the search branches over the nodes of one such attack, and looks among the
attacks already found before it asks for another.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from nx_interdep._core.arrays import Array, Layers, Solution, node_array
from nx_interdep._core.budget import Prices
from nx_interdep._core.steps import reporting
from nx_interdep._core.workers import Effort
from nx_interdep._engines.exact.minimize import minimize
from nx_interdep._engines.heuristic.annealing import SizeAnnealing
from nx_interdep._engines.heuristic.toggles import LiveCascade
from nx_interdep._engines.stages import mutual_core

_BRIEF_WALK = 2_000_000


class Plan(NamedTuple):
    """Nodes to protect, the worst attack known against them, and whether no plan is better."""

    nodes: Array
    attack: Solution
    optimal: bool = False


def best_plan(
    layers: Layers, prices: Prices, k: int, budget: int, effort: Effort
) -> Iterator[Plan]:
    """Yield the best plan so far. It may protect fewer than `budget` if more would not help."""
    core = mutual_core(layers)
    for nodes, attack, optimal in _Planner(
        layers.induced(core), prices.restricted(core), k, effort
    ).plans(budget):
        yield Plan(core[nodes], attack._replace(nodes=core[attack.nodes]), optimal)


class _Planner:
    best: Plan

    def __init__(self, layers: Layers, prices: Prices, k: int, effort: Effort) -> None:
        self._layers, self._prices, self._k, self._effort = layers, prices, k, effort
        self._attacks: list[tuple[frozenset[int], float]] = []

    def plans(self, budget: int) -> Iterator[Plan]:
        first = yield from self._guess(budget)
        for attack in minimize(self._annealing(first)):
            self.best = Plan(first, attack)
            yield self.best
        self._remember(self.best.attack)
        # A branch is the nodes it protects, and those that earlier branches have tried.
        branches: list[tuple[frozenset[int], frozenset[int]]] = [(frozenset(), frozenset())]
        while branches:
            protected, tried = branches.pop()
            targets = (yield from self._harmful_attack(protected, tried)) - tried
            if len(protected) < budget:
                order = sorted(targets)
                branches += [
                    (protected | {node}, tried.union(order[:i])) for i, node in enumerate(order)
                ]
            yield self.best
        yield self.best._replace(optimal=True)

    def _guess(self, budget: int) -> Generator[Plan, None, Array]:
        """Protect the key node of a good attack, again and again: a plan even if no proof ends."""
        protected = node_array()
        while True:
            annealing = self._annealing(protected)
            plan = Plan(protected, Solution(annealing.nodes, annealing.value, annealing.least))
            yield plan
            if len(protected) == budget or len(annealing.nodes) == 0:
                return protected
            if not annealing.exhausted:
                yield from reporting(annealing.start(), plan)
                yield from reporting(annealing.advance(_BRIEF_WALK, alone=True), plan)
            nodes = annealing.nodes
            if len(nodes) == 0:
                return protected
            sizes = yield from reporting(LiveCascade(self._layers, nodes).probe(nodes), plan)
            protected = np.append(protected, nodes[sizes.argmax()])

    def _harmful_attack(
        self, protected: frozenset[int], tried: frozenset[int]
    ) -> Generator[Plan, None, frozenset[int]]:
        """Return an attack that avoids `protected` and leaves no more than the best plan does.

        If there is none, `protected` becomes the best plan, and its worst attack is returned.
        """
        to_beat = self.best.attack.value
        known = [
            nodes for nodes, size in self._attacks if size <= to_beat and not nodes & protected
        ]
        if known:
            return min(known, key=lambda nodes: len(nodes - tried))
        nodes = node_array(sorted(protected))
        for attack in minimize(self._annealing(nodes)):
            if attack.value <= to_beat:
                break
            if attack.lower_bound > to_beat:
                self.best = Plan(nodes, attack)
            yield self.best
        return self._remember(attack)

    def _annealing(self, protected: Array) -> SizeAnnealing:
        return SizeAnnealing(
            self._layers, self._prices.protecting(protected), self._effort, self._k
        )

    def _remember(self, attack: Solution) -> frozenset[int]:
        self._attacks.append((frozenset(attack.nodes.tolist()), attack.value))
        return self._attacks[-1][0]
