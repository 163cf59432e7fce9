"""Annealing for the two goals: the least size within a budget, and the least cost for a size."""

from __future__ import annotations

import math
from abc import abstractmethod
from functools import cached_property

import numpy as np

from nx_interdep._core.common.arrays import Array, node_array
from nx_interdep._core.common.budget import Prices
from nx_interdep._core.common.steps import Steps
from nx_interdep._core.common.workers import Effort
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.drivers.problem import LONGEST_WALK, Chains
from nx_interdep._engines.mutual.heuristic.chain import Aim, Chain
from nx_interdep._engines.mutual.heuristic.shattering.chain import Shatterer
from nx_interdep._engines.mutual.heuristic.starts import (
    brief_work,
    give_back,
    give_back_idle,
    static_hubs,
    take_hubs,
)
from nx_interdep._engines.mutual.heuristic.toggles import LiveCascade
from nx_interdep._engines.mutual.stages import size_after

# Shattering's work for each unit of swapping's: when it found the best attack, when it may yet,
# and when it is far off.
_LEADING_SHARE, _HOPEFUL_SHARE, _HOPELESS_SHARE = 8.0, 1.0, 0.05
# A short proof ends before shattering is compiled or run.
_SWAPPING_FIRST = 3_000_000
_HUB_WORK_PER_LINK = 300


class MutualAnnealing(Chains[Chain]):
    """Two kinds of chain share the work by their progress: swapping, and shattering."""

    def __init__(self, layers: Layers, prices: Prices, effort: Effort) -> None:
        numbers = range(effort.workers.count)
        chains = [Chain(prices.cost, effort.seed, number, effort.steps) for number in numbers]
        super().__init__(layers, chains, effort.workers)
        self.layers, self.prices, self._effort = layers, prices, effort
        self._shatterers: list[Shatterer] = []
        self._shattering_leads = False
        self._shattering_due = 0.0  # the work owed to it, which may be negative
        self._other_work = 0  # spent on starting and aiming the swapping chains
        self._aimed = False  # whether they go on from the best attack

    @cached_property
    def _intact(self) -> int:
        return size_after(self.layers, node_array())

    @property
    def work(self) -> int:
        return self._swapping_work + sum(shatterer.work for shatterer in self._shatterers)

    @property
    def _swapping_work(self) -> int:
        return super().work + self._other_work

    @abstractmethod
    def _spendable(self) -> float:
        """Return the cost that shattering must get down to, to be of use."""

    def leap(self, lower: float) -> float:
        return lower  # Ruling out a value gets harder with its ratio to the last.

    def advance(self, work: int, alone: bool = False) -> Steps:
        if self._shattering_due > 0:
            yield from self._shatter(work, alone)
            return
        before, best = max(self._swapping_work, _SWAPPING_FIRST), self.value
        if not self._aimed:
            yield from self._aim_at_best()
        yield from super().advance(work, alone)
        self._shattering_leads &= self.value == best
        self._shattering_due += self._share() * max(0, self._swapping_work - before)

    def _share(self) -> float:
        budget = self._spendable()
        if self._shatterers and not any(s.may_reach(budget) for s in self._shatterers):
            return _HOPELESS_SHARE
        # With a number of steps to take, the swaps set the pace.
        leads = self._shattering_leads and self._effort.steps == math.inf
        return _LEADING_SHARE if leads else _HOPEFUL_SHARE

    def _shatter(self, work: int, alone: bool) -> Steps:
        if not self._shatterers:
            cost, seed, numbers = self.prices.cost, self._effort.seed, range(self.workers.count)
            self._shatterers = [Shatterer(cost, 0, seed, number) for number in numbers]
        moving = self._shatterers[:1] if alone else self._shatterers
        for shatterer in moving:
            shatterer.cap = self._cap()
        before, best, share = self.work, self.value, self._share()
        tasks = [(shatterer, self.layers, work) for shatterer in moving]
        self._shatterers[: len(moving)] = self.workers.map(Shatterer.advanced, tasks)
        yield  # On a large system, checking the attack is a slice's worth.
        self._collect_shattered(*min((s.best for s in self._shatterers), key=lambda b: b[1]))
        if self.value < best:
            self._shattering_leads, self._aimed = True, False
        self._shattering_due = (self._shattering_due - self.work + before) * self._share() / share
        yield

    @abstractmethod
    def _cap(self) -> int:
        """Return the size that shattering is to aim at."""

    @abstractmethod
    def _collect_shattered(self, nodes: Array, cost: float) -> None:
        """Take note of the shatterers' cheapest attack."""

    @abstractmethod
    def _aim_at_best(self) -> Steps:
        """Set the swapping chains to beat the best attack."""

    def _aim(self, nodes: Array, size: int, budget: float, target: int, goal: int) -> None:
        worth = (self._intact - target) / max(1, len(nodes))
        for chain in self._chains:
            chain.aim(Aim(nodes, size, budget, max(1, target), goal, worth))
        self._aimed = True


class SizeAnnealing(MutualAnnealing):
    """Minimises size within a budget."""

    unit = 1

    def __init__(self, layers: Layers, prices: Prices, effort: Effort, budget: float) -> None:
        super().__init__(layers, prices, effort)
        self.budget = budget
        self.nodes = static_hubs(layers, prices.cost, budget)
        self.value = size_after(layers, self.nodes)
        # If the budget buys nothing, or everything for sale, there is no choice to make.
        affordable = np.count_nonzero(prices.cost <= budget)
        self.least = self.value if len(self.nodes) == affordable else 1
        # Shattering aims at the best size to this power, which rises when a cycle falls short.
        self._ambition, self._sweeps = 0.5, 0
        self._last_shattered = self.nodes

    def step(self, value: float) -> float:
        return 1

    def _spendable(self) -> float:
        return self.budget

    def start(self) -> Steps:
        cost, budget = self.prices.cost, self.budget
        # Overshooting and giving back finds groups of nodes that only work together.
        hubs = node_array()
        for overshoot in (1.0, 1.5, 3.0):
            state, more = LiveCascade(self.layers, hubs), overshoot * budget - cost[hubs].sum()
            for _ in take_hubs(state, np.where(cost <= budget, cost, np.inf), 1, more):
                if state.size < self.value and cost[state.attacked].sum() <= budget:
                    self._improve(np.flatnonzero(state.attacked), state.size)
                yield
            hubs = np.flatnonzero(state.attacked)
            if (yield from give_back(state, cost, budget, work=brief_work(state))) is None:
                self._shattering_due += self._share() * state.work
                self._other_work += state.work  # A driver owes an unfinished start more turns.
                return
            self._improve(np.flatnonzero(state.attacked), state.size)

    def offer(self, nodes: Array) -> Steps:
        self._improve(nodes, size_after(self.layers, nodes))
        yield

    def resume(self, nodes: Array, size: int) -> None:
        """Start from this attack instead."""
        self.nodes, self.value = nodes, size
        self._aim(nodes, size, self.budget, size - 1, 1)

    def _improve(self, nodes: Array, size: int, aimed: bool = False) -> None:
        if size < self.value:
            self.nodes, self.value, self._aimed = nodes, size, aimed

    def _aim_at_best(self) -> Steps:
        self.resume(self.nodes, int(self.value))
        yield

    def _collect(self, nodes: Array, size: int) -> Steps:
        self._improve(nodes, size, aimed=True)
        yield

    def _cap(self) -> int:
        return max(1, int(min(self.value - 1, self.value**self._ambition)))

    def _collect_shattered(self, nodes: Array, cost: float) -> None:
        first, gap = self._shatterers[0], 1 - self._ambition
        if cost <= self.budget:
            if not np.array_equal(nodes, self._last_shattered):
                self._last_shattered = nodes
                self._improve(nodes, size_after(self.layers, nodes))
            gap = min(0.5, 1.5 * gap)
        elif first.sweeps > self._sweeps:
            gap *= 0.7 if first.may_reach(self.budget) else 0.3
        self._ambition, self._sweeps = 1 - gap, first.sweeps


class CostAnnealing(MutualAnnealing):
    """Minimises the cost of bringing size down to `max_size`, which must be possible."""

    def __init__(self, layers: Layers, prices: Prices, effort: Effort, max_size: int) -> None:
        super().__init__(layers, prices, effort)
        self.max_size, self.unit = max_size, prices.unit
        needed = self._intact > max_size
        self.nodes = np.flatnonzero(prices.allowed & needed)
        self.value = prices.of(self.nodes)
        self.least = float(prices.cost.min()) if needed else 0.0
        self._hubs_tried = False

    def step(self, value: float) -> float:
        return self.prices.step(value)

    def _spendable(self) -> float:
        return self.value

    def start(self) -> Steps:
        # Shattering has a sufficient attack at every moment, and hubs only once all are taken.
        while not self._shatterers or self._shatterers[0].sweeps == 0:
            yield from self._shatter(LONGEST_WALK, alone=True)
        self._shattering_due = 0.0
        if (
            self.layers.size * _HUB_WORK_PER_LINK < LONGEST_WALK
            or 10 * self.max_size > self._intact
        ):
            yield from self._aim_at_best()
        else:
            self._shattering_due = self._share() * _HUB_WORK_PER_LINK * self.layers.size

    def offer(self, nodes: Array) -> Steps:
        if self.prices.of(nodes) < self.value:
            yield from self._undercut(LiveCascade(self.layers, nodes))

    def _aim_at_best(self) -> Steps:
        if not self._hubs_tried:
            self._hubs_tried, state = True, LiveCascade(self.layers)
            yield from take_hubs(state, self.prices.cost, self.max_size)
            yield from self._give_back_idle(state)
        yield from self._undercut(LiveCascade(self.layers, self.nodes))

    def _collect(self, nodes: Array, size: int) -> Steps:
        if size <= self.max_size:
            yield from self.offer(nodes)
        yield

    def _cap(self) -> int:
        return self.max_size

    def _collect_shattered(self, nodes: Array, cost: float) -> None:
        if cost < self.value - self.step(self.value) / 2:
            self.nodes, self.value = nodes, cost

    def _undercut(self, state: LiveCascade) -> Steps:
        """Keep the state's attack, less what it can spare, and set the chains a lower budget."""
        yield from self._give_back_idle(state)
        budget = self.value - self.step(self.value)
        yield from give_back(state, self.prices.cost, budget)
        self._aim(np.flatnonzero(state.attacked), state.size, budget, self.max_size, self.max_size)
        self._other_work += state.work

    def _give_back_idle(self, state: LiveCascade) -> Steps:
        self._keep(state)
        for _ in give_back_idle(state, self.prices.cost, self.max_size):
            self._keep(state)
            yield

    def _keep(self, state: LiveCascade) -> None:
        nodes = np.flatnonzero(state.attacked)
        if self.prices.of(nodes) < self.value:
            self.nodes, self.value = nodes, self.prices.of(nodes)
            self._shattering_leads = False
