"""Check what users give `System`, and turn it into arrays."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.supply.assets import Asset, Assets

# Python takes any text for true, which nobody means by these.
_FALSE_WORDS = {"0", "0.0", "f", "false", "n", "no", "none", "nan", "off"}

Need = tuple[int, tuple[int, ...]]


def frozen_copies(networks: Any) -> dict[Hashable, nx.Graph]:
    if not isinstance(networks, Mapping):
        raise TypeError(
            "networks must map names to graphs, as in {'power': G}, not "
            f"{type(networks).__name__}."
        )
    if not networks:
        raise ValueError("networks is empty: give at least one graph.")
    for name, graph in networks.items():
        if not isinstance(graph, nx.Graph):
            raise TypeError(
                f"Network {name!r} must be a NetworkX graph, not {type(graph).__name__}."
            )
        if len(graph) == 0:
            raise nx.NetworkXPointlessConcept(f"Network {name!r} has no nodes: leave it out.")
    return {name: nx.freeze(graph.copy()) for name, graph in networks.items()}


def source_marks(assets: Assets, sources: Any) -> Array:
    """Return whether each node is a source."""
    marks = np.zeros(len(assets.nodes), bool)
    if isinstance(sources, str) or hasattr(sources, "keys"):
        marks[:] = list(map(_is_source, assets.nodes, _per_node(assets, sources, "sources")))
    else:
        marks[assets.numbers(sources, "sources", links=False)] = True
    for name, numbers in assets.numbering.items():
        if not marks[list(numbers.values())].any():
            mend = f"set {sources!r} true at" if isinstance(sources, str) else "list in sources"
            raise ValueError(
                f"Network {name!r} has no source, so none of it would work: {mend} the nodes that "
                "feed it, or all of its nodes if they work by themselves."
            )
    return marks


def node_values(assets: Assets, value: Any) -> Array:
    if value is None:
        return np.ones(len(assets.nodes))
    if not isinstance(value, str) and not hasattr(value, "keys"):
        raise TypeError(
            "value must be the name of a node attribute, or a mapping from nodes to numbers, not "
            f"{type(value).__name__}."
        )
    values = np.array(list(map(_checked_value, assets.nodes, _per_node(assets, value, "value"))))
    if math.isinf(sum(values.tolist())):
        raise ValueError("The values add up to more than a float can hold: use a larger unit.")
    return values


def numbered_needs(assets: Assets, needs: Any) -> list[Need]:
    """Return the distinct needs, sorted so that the order given does not show."""
    if not isinstance(needs, Iterable) or isinstance(needs, str):
        raise TypeError(f"needs must hold pairs (dependent, suppliers), not {needs!r}.")
    found = set()
    for pair in needs.items() if isinstance(needs, Mapping) else needs:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise TypeError(f"Each need must be a pair (dependent, suppliers), not {pair!r}.")
        dependent = assets.number(pair[0], "needs", links=False)
        suppliers = assets.numbers(pair[1], f"A need of {pair[0]!r}", links=False)
        if len(suppliers) == 0:
            raise ValueError(
                f"A need of {pair[0]!r} has no supplier, so the node could never work: name one, "
                "or drop the need."
            )
        found.add((dependent, tuple(suppliers.tolist())))
    return sorted(found)


def _per_node(assets: Assets, given: Any, role: str) -> list[Any]:
    """Return an attribute's or a mapping's item for each node, or None."""
    if isinstance(given, str):
        items = list(assets.attribute(given))
        if all(item is None for item in items):
            raise ValueError(f"{role} names the attribute {given!r}, which no node has.")
        return items
    items = [None] * len(assets.nodes)
    for node, item in given.items():
        items[assets.number(node, role, links=False)] = item
    return items


def _is_source(node: Asset, flag: Any) -> bool:
    try:
        unclear = flag != flag or (isinstance(flag, str) and flag.strip().lower() in _FALSE_WORDS)
        if not unclear:
            return bool(flag)
    except (TypeError, ValueError):  # pandas.NA, or an array
        pass
    raise ValueError(f"Whether {node!r} is a source is given as {flag!r}: use True or False.")


def _checked_value(node: Asset, value: Any) -> float:
    if value is None:
        return 0.0
    if not isinstance(value, float | int | Real | Decimal | np.bool_):
        raise TypeError(f"The value of {node!r} must be a number, not {value!r}.")
    if not 0 <= float(value) < math.inf:
        signed = (
            " If its sign marks a source, list it in sources instead." if float(value) < 0 else ""
        )
        raise ValueError(
            f"The value of {node!r} must be finite, and 0 or more, not {value}.{signed}"
        )
    return float(value)
