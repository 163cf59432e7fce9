"""Build the graphs of several layers on one node set."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import networkx as nx
import numpy as np

from nx_interdep._core.arrays import distinct

from .contents import Contents

_BATCH = 100_000


def layer_graph(
    file: Contents, layer: str, order: list[str], ids: Mapping[str, Hashable]
) -> nx.Graph:
    """Return a simple graph on the nodes in `order`."""
    graph, attributes = nx.Graph(), file.declared | file.node_labels
    graph.add_nodes_from((ids[node], attributes.get(node, {})) for node in order)
    graph.add_edges_from((ids[u], ids[v]) for u, v in file.links[layer] if u != v)
    if layer in file.numbered:
        ends = file.numbered[layer]
        numbers = distinct(ends)
        # The links share the nodes' own objects, which is a large part of a graph's memory.
        nodes = np.array([ids[str(number)] for number in numbers.tolist()], object)
        places = np.searchsorted(numbers, ends[:, ends[0] != ends[1]])
        for start in range(0, places.shape[1], _BATCH):
            graph.add_edges_from(
                zip(*nodes[places[:, start : start + _BATCH]].tolist(), strict=True)
            )
    return graph


def in_order(nodes: Iterable[str], ids: Mapping[str, Any]) -> list[str]:
    """Sort nodes by their ids, so that the order of rows does not show."""
    nodes = list(nodes)
    try:
        return sorted(nodes, key=ids.__getitem__)
    except TypeError:  # A DataFrame's labels may be of several types.
        return sorted(nodes)
