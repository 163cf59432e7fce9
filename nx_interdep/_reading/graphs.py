"""Build the graphs of several layers on one node set."""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any

import networkx as nx

from .ids import Id

Attributes = dict[str, dict[str, Any]]  # by id, as the file spells it
Links = list[tuple[str, str]]


def linked_nodes(links: Links) -> set[str]:
    """Return the ends of `links`. Published node counts include those of self-loops."""
    return set(chain.from_iterable(links))


def layer_graph(
    links: Links, nodes: Iterable[str], ids: Mapping[str, Id], attributes: Attributes
) -> nx.Graph:
    """Return a simple graph, its nodes sorted so that the order of rows does not show."""
    graph = nx.Graph()
    order = sorted(nodes, key=ids.__getitem__)
    graph.add_nodes_from((ids[node], attributes.get(node, {})) for node in order)
    graph.add_edges_from((ids[u], ids[v]) for u, v in links if u != v)
    return graph
