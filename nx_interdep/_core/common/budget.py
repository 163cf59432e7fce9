"""What nodes cost to attack, and how much an attacker may spend."""

from __future__ import annotations

import math
from collections.abc import Hashable
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array

# Sums this close, relative to their size, count as equal; so 0.1 + 0.2 fits a budget of 0.3.
_TOLERANCE = 1e-12
# Over twice what one addition can be off by, which outgrows the tolerance on large systems.
_ROUNDING_PER_NODE = 3e-16


class Prices(NamedTuple):
    """Each node's `cost`, infinite if it is protected, and a `unit` that divides all, or 0."""

    cost: Array
    unit: float

    @property
    def allowed(self) -> Array:
        return np.asarray(np.isfinite(self.cost))

    def of(self, nodes: Array) -> float:
        return float(self.cost[nodes].sum())

    def within(self, budget: float) -> Budget:
        """Settle which attacks fit `budget`. Engines then compare with no tolerance of their own.

        Costs lose the digits that the limit lacks. Every sum up to the limit is then exact, so
        the order of adding cannot make two parts of a search disagree.
        """
        limit = min(budget, 2 * self.of(self.allowed)) * (1 + _TOLERANCE)
        grain, cost = math.ulp(limit), self.cost.copy()
        if math.isinf(limit) or (self.unit > 0 and self.unit % grain == 0):
            return Budget(self, limit)
        affordable = cost <= limit
        cost[affordable] = np.maximum(cost[affordable] // grain, 1) * grain
        return Budget(Prices(cost, grain), limit)

    def step(self, total: float) -> float:
        """Return by how much an attack must be cheaper than `total` to count as cheaper."""
        return in_units(max(_TOLERANCE, _ROUNDING_PER_NODE * len(self.cost)) * total, self.unit)

    def restricted(self, nodes: Array) -> Prices:
        return self._replace(cost=self.cost[nodes])

    def protecting(self, nodes: Array) -> Prices:
        cost = self.cost.copy()
        cost[nodes] = math.inf
        return self._replace(cost=cost)


class Budget(NamedTuple):
    """An attack fits if its cost by these `prices` is at most `limit`."""

    prices: Prices
    limit: float
    nodes: int = 0  # how many an attack must have, or 0 if costs decide that


def unit_prices(n: int) -> Prices:
    return Prices(np.ones(n), 1.0)


def common_unit(values: Array) -> float:
    """Return the largest whole number that divides all `values`, or 0."""
    whole = (values == values.round()).all()
    return float(math.gcd(*map(int, np.unique(values)))) if whole else 0.0


def in_units(step: float, unit: float) -> float:
    """Round a step up to a whole number of units, so that it leads from one multiple to another."""
    return max(1, math.ceil(step / unit)) * unit if unit > 0 else step


def checked_cost(kind: str, label: Hashable, value: Any) -> float:
    """Return the cost of a "node" or a "link"."""
    if value is None:
        raise ValueError(
            f"{kind.title()} {label!r} has no cost: give it one, or list it in protected."
        )
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise TypeError(f"The cost of {kind} {label!r} must be a number, not {value!r}.")
    if not 0 < float(value) < math.inf:
        raise ValueError(
            f"The cost of {kind} {label!r} must be positive and finite, not {value}. A {kind} that "
            "cannot be attacked belongs in protected."
        )
    return float(value)
