"""What nodes cost to attack, and how much an attacker may spend."""

from __future__ import annotations

import math
from collections.abc import Hashable
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_interdep._core.arrays import Array
from nx_interdep._core.checks import real_number, whole_number
from nx_interdep._core.system import System

# Sums this close, relative to their size, count as equal; so 0.1 + 0.2 fits a budget of 0.3.
_ROUNDING = 1e-12
# An attack must be cheaper by this share to count as better.
FINEST_STEP = 1e-9


class Prices(NamedTuple):
    """Each node's `cost`, infinite if it is protected, and a `unit` that divides all, or 0."""

    cost: Array
    unit: float

    @property
    def allowed(self) -> Array:
        return np.asarray(np.isfinite(self.cost))

    def of(self, nodes: Array) -> float:
        return float(self.cost[nodes].sum())

    def allow(self, budget: float) -> float:
        """Return the largest sum that counts as within `budget`."""
        return float(budget) * (1 + _ROUNDING)

    def step(self, total: float) -> float:
        """Return the least by which the cost of another attack can differ from `total`."""
        return max(self.unit, FINEST_STEP * total)

    def restricted(self, nodes: Array) -> Prices:
        return self._replace(cost=self.cost[nodes])

    def protecting(self, nodes: Array) -> Prices:
        cost = self.cost.copy()
        cost[nodes] = math.inf
        return self._replace(cost=cost)


class Budget(NamedTuple):
    prices: Prices
    total: float
    nodes: int  # how many an attack must have, or 0 if costs decide that


def unit_prices(n: int) -> Prices:
    return Prices(np.ones(n), 1.0)


def node_prices(system: System, protected: Any, cost: Any = None) -> Prices:
    """Check the options `protected` and `cost`."""
    safe = system.numbers(() if protected is None else protected, "protected")
    prices = unit_prices(system.layers.n).protecting(safe)
    if cost is None:
        return prices
    given, allowed = _cost_table(system.graph, cost), prices.allowed
    labels = system.labels(np.flatnonzero(allowed))
    values = np.array([checked_cost("node", node, given.get(node)) for node in labels])
    prices.cost[allowed] = values
    return prices._replace(unit=common_unit(values))


def common_unit(values: Array) -> float:
    """Return the largest whole number that divides all `values`, or 0."""
    whole = (values == values.round()).all()
    return float(math.gcd(*map(int, np.unique(values)))) if whole else 0.0


def attack_budget(system: System, k: Any, protected: Any, cost: Any = None) -> Budget:
    """Check `k` as a number of nodes or, with `cost`, as a total."""
    prices = node_prices(system, protected, cost)
    if cost is not None:
        return Budget(prices, min(real_number(k, "k"), prices.of(prices.allowed)), 0)
    count, n, open_nodes = whole_number(k, "k"), system.layers.n, int(prices.allowed.sum())
    if count > n:
        raise ValueError(f"k is {count}, but the graphs have only {n} nodes.")
    if count > open_nodes:
        raise ValueError(
            f"k is {count}, but only {open_nodes} of the {n} nodes can be attacked: lower k or "
            "protect fewer."
        )
    return Budget(prices, float(count), count)


def _cost_table(graph: nx.Graph, cost: Any) -> dict[Hashable, Any]:
    if isinstance(cost, str):
        return dict(graph.nodes(data=cost))
    if not hasattr(cost, "keys"):
        raise TypeError(
            "cost must be the name of a node attribute of G_A, or a mapping from nodes to "
            f"numbers, not {type(cost).__name__}."
        )
    return dict(cost)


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
