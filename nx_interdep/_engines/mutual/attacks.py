"""The compiled engines' front door. Each function yields ever better solutions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from nx_interdep._core.arrays import Array, Layers, Solution, node_array
from nx_interdep._core.budget import Prices
from nx_interdep._core.run import Run
from nx_interdep._core.steps import Nodes
from nx_interdep._core.workers import Effort
from nx_interdep._engines.drivers.defense import Plan, best_plan
from nx_interdep._engines.drivers.minimize import minimize
from nx_interdep._engines.drivers.problem import LONGEST_WALK, Problem
from nx_interdep._engines.mutual.bounds.mixture import cost_bounds, size_bounds
from nx_interdep._engines.mutual.exact.proof import Prover
from nx_interdep._engines.mutual.heuristic.annealing import (
    CostAnnealing,
    MutualAnnealing,
    SizeAnnealing,
)
from nx_interdep._engines.mutual.heuristic.one_by_one import choose_one_by_one
from nx_interdep._engines.mutual.heuristic.toggles import LiveCascade
from nx_interdep._engines.mutual.stages import mutual_core, size_after

# With no time limit to stop them, the paper's heuristics are left out past this many cascades.
_MOST_CASCADES = 50_000_000
_SMALL = 64  # nodes


def worst_attack(
    layers: Layers, prices: Prices, budget: float, effort: Effort
) -> Iterator[Solution]:
    """Minimise size within `budget`, exactly."""
    return _minimize_on_core(layers, prices, partial(SizeAnnealing, effort=effort, budget=budget))


def cheapest_attack(
    layers: Layers, prices: Prices, max_size: int, effort: Effort
) -> Iterator[Solution]:
    """Minimise the cost of reaching `max_size`, exactly."""
    return _minimize_on_core(
        layers, prices, partial(CostAnnealing, effort=effort, max_size=max_size)
    )


def defense_plans(
    layers: Layers, prices: Prices, k: int, budget: int, effort: Effort
) -> Iterator[Plan]:
    """Choose `budget` nodes to protect against an attack on `k`, exactly."""
    core = mutual_core(layers)
    attacker = _Attacker(layers.distinct().induced(core), prices.restricted(core), k, effort)
    for nodes, attack, optimal in best_plan(attacker, budget):
        yield Plan(core[nodes], attack._replace(nodes=core[attack.nodes]), optimal)


def annealed_attack(
    layers: Layers, prices: Prices, budget: float, effort: Effort, run: Run
) -> Iterator[Solution]:
    """Lower the size within `budget` by annealing, with the paper's heuristics as rivals."""
    core = mutual_core(layers)
    annealing = SizeAnnealing(
        layers.distinct().induced(core), prices.restricted(core), effort, budget
    )
    rivals: list[Solution] = []

    def best() -> Solution:
        own = Solution(core[annealing.nodes], annealing.value, annealing.least)
        return min([own, *rivals], key=lambda solution: solution.value)

    yield best()
    if annealing.value <= annealing.least:
        return
    yield from (best() for _ in annealing.start())
    allowed = prices.allowed
    k = int(budget)
    if (prices.cost[allowed] == 1).all() and (run.limit < np.inf or k * layers.n <= _MOST_CASCADES):
        for maxcas in (False, True):
            for order in _if_in_time(choose_one_by_one(layers, allowed, k, maxcas), k, run):
                if len(order) == k:
                    nodes = node_array(order)
                    rivals.append(Solution(nodes, size_after(layers, nodes), annealing.least))
                yield best()
    while not annealing.exhausted and best().value > 1:
        yield from (best() for _ in annealing.advance(LONGEST_WALK))


def with_prover(annealing: MutualAnnealing) -> Problem:
    layers, prices = annealing.layers, annealing.prices
    prover = Prover(layers, prices, annealing.workers)
    target, budget = annealing.question(annealing.value)
    if isinstance(annealing, SizeAnnealing):
        mixture = size_bounds(layers, prices, budget)
    else:
        mixture = cost_bounds(layers, prices, target)
    return Problem(
        annealing,
        lambda value, frontiers: prover.decide(*annealing.question(value), frontiers),
        [mixture],
        is_small=isinstance(annealing, SizeAnnealing) and layers.n <= _SMALL,
    )


class _Attacker(NamedTuple):
    layers: Layers
    prices: Prices
    k: int
    effort: Effort

    def problem(self, protected: Array) -> Problem:
        prices = self.prices.protecting(protected)
        return with_prover(SizeAnnealing(self.layers, prices, self.effort, self.k))

    def sparing_each(self, attack: Array) -> Nodes:
        return LiveCascade(self.layers, attack).probe(attack)


def _if_in_time(orders: Iterator[list[int]], k: int, run: Run) -> Iterator[list[int]]:
    """Pass on a heuristic's progress, unless it looks like taking most of the time that is left."""
    began, allowance = run.elapsed, run.remaining / 2
    for order in orders:
        yield order
        spent = run.elapsed - began
        # The first choices are the slowest, so the forecast is given twice the allowance.
        hopeless = spent > allowance / 10 and spent * k > 2 * allowance * (len(order) + 1)
        if spent > allowance or hopeless:
            return


def _minimize_on_core(
    layers: Layers, prices: Prices, goal: Callable[[Layers, Prices], MutualAnnealing]
) -> Iterator[Solution]:
    core = mutual_core(layers)
    for solution in minimize(
        with_prover(goal(layers.distinct().induced(core), prices.restricted(core)))
    ):
        yield solution._replace(nodes=core[solution.nodes])
