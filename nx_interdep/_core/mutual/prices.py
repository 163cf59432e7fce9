"""Check the options `k`, `protected` and `cost`."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from nx_interdep._core.common.budget import (
    Budget,
    Prices,
    checked_cost,
    common_unit,
    unit_prices,
)
from nx_interdep._core.common.checks import real_number, whole_number
from nx_interdep._core.mutual.system import System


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


def attack_budget(system: System, k: Any, protected: Any, cost: Any = None) -> Budget:
    """Check `k` as a number of nodes or, with `cost`, as a total."""
    prices = node_prices(system, protected, cost)
    if cost is not None:
        return prices.within(real_number(k, "k"))
    count, n, open_nodes = whole_number(k, "k"), system.layers.n, int(prices.allowed.sum())
    if count > n:
        raise ValueError(f"k is {count}, but the graphs have only {n} nodes.")
    if count > open_nodes:
        raise ValueError(
            f"k is {count}, but only {open_nodes} of the {n} nodes can be attacked: lower k or "
            "protect fewer."
        )
    return prices.within(count)._replace(nodes=count)


def _cost_table(graph: nx.Graph, cost: Any) -> dict[Hashable, Any]:
    if isinstance(cost, str):
        return dict(graph.nodes(data=cost))
    if not hasattr(cost, "keys"):
        raise TypeError(
            "cost must be the name of a node attribute of G_A, or a mapping from nodes to "
            f"numbers, not {type(cost).__name__}."
        )
    return dict(cost)
