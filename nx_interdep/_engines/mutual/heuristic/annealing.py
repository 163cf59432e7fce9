"""Annealing for the two goals: the least size within a budget, and the least cost for a size."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from nx_interdep._core.arrays import Array, Layers, node_array
from nx_interdep._core.budget import Prices
from nx_interdep._core.steps import Steps
from nx_interdep._core.workers import Effort
from nx_interdep._engines.drivers.problem import Annealing
from nx_interdep._engines.mutual.heuristic.chain import Aim, Chain
from nx_interdep._engines.mutual.heuristic.starts import (
    give_back,
    give_back_idle,
    static_hubs,
    take_hubs,
)
from nx_interdep._engines.mutual.heuristic.toggles import LiveCascade
from nx_interdep._engines.mutual.stages import size_after


class MutualAnnealing(Annealing[Chain]):
    """What the two goals share."""

    def __init__(self, layers: Layers, prices: Prices, effort: Effort) -> None:
        numbers = range(effort.workers.count)
        chains = [Chain(prices.cost, effort.seed, number, effort.steps) for number in numbers]
        super().__init__(layers, chains, effort.workers)
        self.layers, self.prices = layers, prices
        self._intact = size_after(layers, node_array())

    @abstractmethod
    def question(self, value: float) -> tuple[int, float]:
        """Return the target size and the budget that reaching `value` means."""

    def leap(self, lower: float) -> float:
        return lower  # Ruling out a value gets harder with its ratio to the last.

    def _aim(self, nodes: Array, size: int, budget: float, target: int, goal: int) -> None:
        worth = (self._intact - target) / max(1, len(nodes))
        for chain in self._chains:
            chain.aim(Aim(nodes, size, self.prices.allow(budget), max(1, target), goal, worth))


class SizeAnnealing(MutualAnnealing):
    """Minimises size within a budget."""

    def __init__(self, layers: Layers, prices: Prices, effort: Effort, budget: float) -> None:
        super().__init__(layers, prices, effort)
        self.budget = budget
        self.nodes = static_hubs(layers, prices.cost, prices.allow(budget))
        self.value = size_after(layers, self.nodes)
        # If the budget buys nothing, or everything for sale, there is no choice to make.
        affordable = np.count_nonzero(prices.cost <= prices.allow(budget))
        self.least = self.value if len(self.nodes) == affordable else 1

    def step(self, value: float) -> float:
        return 1

    def question(self, value: float) -> tuple[int, float]:
        return int(value), self.budget

    def start(self) -> Steps:
        cost, budget = self.prices.cost, self.prices.allow(self.budget)
        self.resume(self.nodes, int(self.value))
        # Overshooting and giving back finds groups of nodes that only work together.
        for overshoot in (1.0, 1.5, 3.0):
            state = LiveCascade(self.layers)
            yield from take_hubs(
                state, np.where(cost <= budget, cost, np.inf), 1, overshoot * budget
            )
            yield from give_back(state, cost, budget)
            self._improve(np.flatnonzero(state.attacked), state.size)

    def offer(self, nodes: Array) -> Steps:
        self._improve(nodes, size_after(self.layers, nodes))
        yield

    def resume(self, nodes: Array, size: int) -> None:
        """Start from this attack instead."""
        self.nodes, self.value = nodes, size
        self._aim(nodes, size, self.budget, size - 1, 1)

    def _improve(self, nodes: Array, size: int) -> None:
        if size < self.value:
            self.resume(nodes, size)

    def _collect(self, nodes: Array, size: int) -> Steps:
        if size < self.value:
            self.nodes, self.value = nodes, size
        yield


class CostAnnealing(MutualAnnealing):
    """Minimises the cost of bringing size down to `max_size`, which must be possible."""

    def __init__(self, layers: Layers, prices: Prices, effort: Effort, max_size: int) -> None:
        super().__init__(layers, prices, effort)
        self.max_size = max_size
        needed = self._intact > max_size
        self.nodes = np.flatnonzero(prices.allowed & needed)
        self.value = prices.of(self.nodes)
        self.least = float(prices.cost.min()) if needed else 0.0

    def step(self, value: float) -> float:
        return self.prices.step(value)

    def question(self, value: float) -> tuple[int, float]:
        return self.max_size, value

    def start(self) -> Steps:
        state = LiveCascade(self.layers)
        yield from take_hubs(state, self.prices.cost, self.max_size)
        yield from self._undercut(state)

    def offer(self, nodes: Array) -> Steps:
        if self.prices.of(nodes) < self.value:
            yield from self._undercut(LiveCascade(self.layers, nodes))

    def _collect(self, nodes: Array, size: int) -> Steps:
        if size <= self.max_size:
            yield from self.offer(nodes)
        yield

    def _undercut(self, state: LiveCascade) -> Steps:
        """Keep the state's attack, less what it can spare, and set the chains a lower budget."""
        self._keep(state)
        yield from give_back_idle(state, self.prices.cost, self.max_size)
        self._keep(state)
        budget = self.value - self.step(self.value)
        yield from give_back(state, self.prices.cost, self.prices.allow(budget))
        self._aim(np.flatnonzero(state.attacked), state.size, budget, self.max_size, self.max_size)

    def _keep(self, state: LiveCascade) -> None:
        nodes = np.flatnonzero(state.attacked)
        self.nodes, self.value = nodes, self.prices.of(nodes)
