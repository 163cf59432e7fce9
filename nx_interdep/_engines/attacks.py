"""The compiled engines' front door. Each function yields ever better solutions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from nx_interdep._core.arrays import Layers, Solution, node_array
from nx_interdep._core.budget import Prices
from nx_interdep._core.run import Run
from nx_interdep._core.workers import Effort
from nx_interdep._engines.exact.minimize import minimize
from nx_interdep._engines.heuristic.annealing import Annealing, CostAnnealing, SizeAnnealing
from nx_interdep._engines.heuristic.one_by_one import choose_one_by_one
from nx_interdep._engines.stages import mutual_core, size_after

_WALK = 30_000_000
# With no time limit to stop them, the paper's heuristics are left out past this many cascades.
_MOST_CASCADES = 50_000_000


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


def annealed_attack(
    layers: Layers, prices: Prices, budget: float, effort: Effort, run: Run
) -> Iterator[Solution]:
    """Lower the size within `budget` by annealing, with the paper's heuristics as rivals."""
    core = mutual_core(layers)
    annealing = SizeAnnealing(layers.induced(core), prices.restricted(core), effort, budget)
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
        yield from (best() for _ in annealing.advance(_WALK))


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
    layers: Layers, prices: Prices, goal: Callable[[Layers, Prices], Annealing]
) -> Iterator[Solution]:
    core = mutual_core(layers)
    for solution in minimize(goal(layers.induced(core), prices.restricted(core))):
        yield solution._replace(nodes=core[solution.nodes])
