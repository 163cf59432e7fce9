"""What nodes cost to attack, and how much an attacker may spend."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.arrays import Array
from nx_interdep._core.checks import whole_number
from nx_interdep._core.system import System


class Prices(NamedTuple):
    """Each node's `cost`, and the least `step` by which two attacks' costs can differ."""

    cost: Array
    step: float

    def of(self, nodes: Array) -> float:
        return float(self.cost[nodes].sum())

    def allow(self, budget: float) -> float:
        """Return the largest sum that counts as within `budget`."""
        return float(budget)

    def restricted(self, nodes: Array) -> Prices:
        return self._replace(cost=self.cost[nodes])


def unit_prices(n: int) -> Prices:
    return Prices(np.ones(n), 1.0)


def attack_count(system: System, k: Any) -> int:
    """Check `k` as a number of nodes to attack."""
    count = whole_number(k, "k")
    if count > system.layers.n:
        raise ValueError(f"k is {count}, but the graphs have only {system.layers.n} nodes.")
    return count
