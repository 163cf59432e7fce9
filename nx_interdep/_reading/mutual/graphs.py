"""Build the graphs of several layers on one node set."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np

from nx_interdep._core.common.arrays import Array, distinct

from .contents import Contents


def layer_graph(
    file: Contents, layer: str, order: list[str], ids: Mapping[str, Hashable]
) -> nx.Graph:
    """Return a simple graph on the nodes in `order`."""
    graph, attributes = nx.Graph(), file.declared | file.node_labels
    graph.add_nodes_from((ids[node], attributes.get(node, {})) for node in order)
    graph.add_edges_from((ids[u], ids[v]) for u, v in file.links[layer] if u != v)
    if layer in file.numbered:
        _fill(graph, file.numbered[layer], ids)
    return graph


def _fill(graph: nx.Graph, ends: Array, ids: Mapping[str, Hashable]) -> None:
    """Do what ``add_edges_from`` would to a graph with no links, but one node at a time.

    Link by link, most of the time would go into waiting for memory.
    """
    numbers = distinct(ends)
    nodes = np.array([ids[str(number)] for number in numbers.tolist()], object)
    ends = ends[:, ends[0] != ends[1]]
    if numbers[-1] < 10 * len(numbers):
        ends = (np.cumsum(np.bincount(numbers)) - 1)[ends]
    else:
        ends = np.searchsorted(numbers, ends)
    _, first = np.unique(ends.min(axis=0) * len(nodes) + ends.max(axis=0), return_index=True)
    ends = ends[:, np.sort(first)].T.ravel()  # Link i has the ends 2i and 2i + 1.
    by_node = np.argsort(ends, kind="stable")
    attributes = np.array([{} for _ in range(len(first))], object)
    neighbors = zip(
        nodes[ends[by_node ^ 1]].tolist(), attributes[by_node >> 1].tolist(), strict=True
    )
    rows = dict(graph.adjacency())
    for node, degree in zip(nodes, np.bincount(ends, minlength=len(nodes)).tolist(), strict=True):
        rows[node].update(islice(neighbors, degree))


def in_order(nodes: Iterable[str], ids: Mapping[str, Any]) -> list[str]:
    """Sort nodes by their ids, so that the order of rows does not show."""
    nodes = list(nodes)
    try:
        return sorted(nodes, key=ids.__getitem__)
    except TypeError:  # A DataFrame's labels may be of several types.
        return sorted(nodes)
