"""Notice layers that are not on the same nodes, for which any answer would mean little."""

import warnings
from collections.abc import Collection, Sequence
from itertools import combinations

import networkx as nx
import numpy as np

from nx_interdep._core.common.arrays import node_array
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._core.mutual.system import System
from nx_interdep._engines.mutual.shrinking import component_labels
from nx_interdep._engines.mutual.stages import size_after

SEPARATE_NETWORKS = (
    "use the supply model (nx-interdep supply) for separate networks that need each other, or pair "
    "their nodes with nx_interdep.couple"
)
# Below these shares, node sets differ much, and little stands.
_FEW_SHARED, _LITTLE = 0.8, 1 / 3


def intact_size(graphs: Sequence[nx.Graph]) -> int:
    return size_after(_numbered(graphs), node_array())


def share_no_node(graphs: Collection[nx.Graph]) -> bool:
    """Tell whether no node has a link in every layer."""
    first, *others = graphs
    return bool(others) and not any(all(graph.adj[node] for graph in graphs) for node in first)


def warn_of_poor_pairing(
    graphs: Sequence[nx.Graph], names: Sequence[str], node_sets: Sequence[set[str]] = ()
) -> None:
    """`node_sets` has the nodes of each layer's own file, if each has one."""
    if len(graphs) < 2:
        return
    layers = _numbered(graphs)
    intact, n = size_after(layers, node_array()), layers.n
    facts: list[str] = []
    for (a, first), (b, second) in combinations(zip(names, node_sets, strict=False), 2):
        if not facts and len(first & second) < _FEW_SHARED * len(first | second):
            facts.append(
                f"the node sets differ: {a} has {len(first)} nodes, {b} has {len(second)}, and "
                f"they share {len(first & second)}"
            )
    if not facts and intact > _LITTLE * n:
        return
    facts.append(f"{intact} of {n} nodes stand together when intact")
    cause = "these may be separate networks whose ids match by chance"
    for name, links in zip(names, layers.links, strict=True):
        if links.size > 0 and np.bincount(component_labels(n, links)).max() <= _LITTLE * n:
            cause = f"{name} is in small pieces, like a table of dependencies given as a layer"
    message = "; ".join([*facts, cause, SEPARATE_NETWORKS])
    warnings.warn(message, stacklevel=2)


def _numbered(graphs: Sequence[nx.Graph]) -> Layers:
    return System(graphs[0], graphs[1], graphs[2:]).layers
