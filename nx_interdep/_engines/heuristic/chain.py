"""One annealing run: cycles of cooling, each longer than the last."""

from __future__ import annotations

import copy
import math

import numpy as np

from nx_interdep._core.arrays import Array, Layers
from nx_interdep._engines.chance import new_dice
from nx_interdep._engines.heuristic.forest import new_forest
from nx_interdep._engines.heuristic.walk import new_walker, walk

_CYCLE_GROWTH = 1.3
_COLDEST = 0.15
_MILDEST_REHEAT = 0.3
_FIRST_STEPS_PER_NODE = 20


class Chain:
    """Looks for an attack within a budget that leaves a smaller size than the best so far."""

    def __init__(self, cost: Array, seed: int, number: int, steps: float) -> None:
        self._walker = new_walker(cost)
        self._dice = new_dice(seed, number)
        self._random = np.random.default_rng([seed, number])
        self._target = len(cost)
        self._cycle = 0.0
        self._worth = 1.0
        self.steps_left = steps
        self.work = 0

    @property
    def best(self) -> tuple[Array, int]:
        now = self._walker.now
        return self._walker.best[: now.best_count].copy(), int(now.best_size)

    def aim(self, attack: Array, size: int, budget: float, goal: int, worth: float) -> None:
        """Go on from `attack`, which leaves `size`; each of its nodes is `worth` so many others."""
        walker, now = self._walker, self._walker.now
        walker.attack[: len(attack)] = walker.best[: len(attack)] = attack
        now.count = now.best_count = len(attack)
        now.best_size, now.budget, now.goal = size, budget, goal
        self._target = goal if goal > 1 else max(1, size - 1)
        self._worth = worth

    def advanced(self, layers: Layers, work: int) -> Chain:
        """Return a copy that has walked for about `work`."""
        chain = copy.deepcopy(self)
        forest = new_forest(layers)._replace(dice=chain._dice)
        forest.now.target = chain._target
        now = chain._walker.now
        while forest.now.work < work and chain.steps_left > 0 and now.best_size > now.goal:
            if now.steps == 0:
                chain._reheat()
            planned = now.steps
            walk(forest, chain._walker, min(work - forest.now.work, _regrowth_interval(layers)))
            chain.steps_left -= planned - now.steps
        chain._target, chain.work = int(forest.now.target), chain.work + int(forest.now.work)
        return chain

    def _reheat(self) -> None:
        now = self._walker.now
        self._cycle = max(self._cycle * _CYCLE_GROWTH, _FIRST_STEPS_PER_NODE * (now.count + 1))
        # A last cycle that could not finish cooling is joined to the one before.
        now.steps = self._cycle if self.steps_left > 2 * self._cycle else self.steps_left
        # The right heat differs from one network to the next, so cycles try many.
        hottest = max(_MILDEST_REHEAT, 0.5 * self._worth)
        now.heat = math.exp(self._random.uniform(math.log(_MILDEST_REHEAT), math.log(hottest)))
        now.cooling = (_COLDEST / now.heat) ** (1 / now.steps)


def _regrowth_interval(layers: Layers) -> int:
    """Return work enough that rebuilding the forest after it adds only a few percent."""
    return 100_000 + 100 * (len(layers.adjacency.neighbors) + 16 * layers.n)
