"""One annealing run: cycles of cooling, each longer than the last."""

from __future__ import annotations

import copy
import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.jit.compiling import writable_copy
from nx_interdep._engines.jit.random_numbers import new_dice
from nx_interdep._engines.mutual.heuristic.forest import new_forest
from nx_interdep._engines.mutual.heuristic.walk import new_walker, walk

_FIRST_STEPS_PER_NODE = 20
_CYCLE_GROWTH = 1.25
_MILDEST_REHEAT = 0.45


class Aim(NamedTuple):
    """What a chain is to do next."""

    attack: Array  # where to go on from
    size: int  # what that attack leaves
    budget: float
    target: int  # the size to push components below
    goal: int  # the size at which to stop
    worth: float  # how many nodes an attacked one takes with it, on average


class Chain:
    """Looks for an attack within a budget that leaves a smaller size than the best so far."""

    def __init__(self, cost: Array, seed: int, number: int, steps: float) -> None:
        self._walker = new_walker(cost)
        self._seed = seed, number
        self._target = len(cost)
        self._cycle = 0.0
        self._worth = 1.0
        self.steps_left = steps
        self.work = 0

    @cached_property  # A short proof needs neither.
    def _dice(self) -> Array:
        return new_dice(*self._seed)

    @cached_property
    def _random(self) -> np.random.Generator:
        return np.random.default_rng(self._seed)

    @property
    def best(self) -> tuple[Array, int]:
        now = self._walker.now
        return self._walker.best[: now.best_count].copy(), int(now.best_size)

    def aim(self, aim: Aim) -> None:
        self._walker = writable_copy(self._walker, "cost")
        walker, now = self._walker, self._walker.now
        now.count = now.best_count = len(aim.attack)
        walker.attack[: now.count] = walker.best[: now.count] = aim.attack
        now.best_size, now.budget, now.goal = aim.size, aim.budget, aim.goal
        self._target, self._worth = aim.target, aim.worth

    def advanced(self, layers: Layers, work: int) -> Chain:
        """Return a copy that has walked for about `work`."""
        chain = copy.copy(self)
        chain._walker, chain._dice = writable_copy(self._walker, "cost"), np.array(self._dice)
        chain._random = copy.deepcopy(self._random)
        forest = new_forest(layers)._replace(dice=chain._dice)
        forest.now.target = chain._target
        now = chain._walker.now
        while forest.now.work < work and chain.steps_left > 0 and now.best_size > now.goal:
            if now.steps == 0:
                chain._reheat()
            planned = now.steps
            walk(forest, chain._walker, min(work - forest.now.work, _regrowth_interval(layers)))
            chain.steps_left -= planned - now.steps
        # A chain with nothing left to do uses up its turn, so that it is not owed another.
        chain._target, chain.work = (
            int(forest.now.target),
            chain.work + int(forest.now.work or work),
        )
        return chain

    def _reheat(self) -> None:
        walker, now = self._walker, self._walker.now
        if self._random.random() < 0.5:
            now.count = now.best_count
            walker.attack[: now.count] = walker.best[: now.count]
        self._cycle = max(self._cycle * _CYCLE_GROWTH, _FIRST_STEPS_PER_NODE * (now.count + 1))
        # A last cycle that could not finish cooling is joined to the one before.
        now.steps = self._cycle if self.steps_left > 2 * self._cycle else self.steps_left
        # The right heat differs from one network to the next, so cycles try many.
        span = max(1.0, 0.5 * self._worth / _MILDEST_REHEAT)
        now.heat = _MILDEST_REHEAT * span ** self._random.random()
        # Cold enough that, of all the attacked nodes, hardly one is out of place by chance.
        coldest = 1 / (1.5 + math.log(now.count + 2))
        now.cooling = (coldest / now.heat) ** (1 / now.steps)


def _regrowth_interval(layers: Layers) -> int:
    """Return work enough that rebuilding the forest after it adds only a few percent."""
    return 100_000 + 100 * (len(layers.adjacency.neighbors) + 16 * layers.n)
