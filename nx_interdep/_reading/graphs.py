"""Build the graphs of several layers on one node set."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import networkx as nx

from .contents import Attributes, Links


def layer_graph(
    links: Links, order: list[str], ids: Mapping[str, Hashable], attributes: Attributes
) -> nx.Graph:
    graph = nx.Graph()
    graph.add_nodes_from((ids[node], attributes.get(node, {})) for node in order)
    graph.add_edges_from((ids[u], ids[v]) for u, v in links if u != v)
    return graph


def in_order(nodes: Iterable[str], ids: Mapping[str, Any]) -> list[str]:
    """Sort nodes by their ids, so that the order of rows does not show."""
    nodes = list(nodes)
    try:
        return sorted(nodes, key=ids.__getitem__)
    except TypeError:  # A DataFrame's labels may be of several types.
        return sorted(nodes)
