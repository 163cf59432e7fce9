"""The one conversion from NetworkX graphs to a validated, numbered system."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np

from nx_interdep._core.common.arrays import Array, node_array
from nx_interdep._core.common.checks import did_you_mean, name_some
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._core.mutual.results import Attack, Defense


class Numbering:
    """The nodes of one graph, numbered in its order."""

    def __init__(self, graph: nx.Graph, name: str, scope: str | None = None) -> None:
        check_graph(graph, name)
        self.graph = graph
        self.nodes: list[Hashable] = list(graph)
        self.index = dict(zip(self.nodes, range(len(graph)), strict=True))
        self._scope = scope or name

    def numbers(self, nbunch: Any, name: str) -> Array:
        """Return the distinct numbers of one node or an iterable of nodes, in the order given."""
        if isinstance(nbunch, Attack | Defense):
            nbunch = sorted(nbunch.nodes, key=lambda node: self.index.get(node, -1))
        elif _is_node(nbunch, self.index):
            nbunch = [nbunch]
        elif isinstance(nbunch, str | bytes) or not isinstance(nbunch, Iterable):
            raise self._not_found(nbunch, name)
        given = list(nbunch)
        try:
            return node_array(list(dict.fromkeys(map(self.index.__getitem__, given))))
        except (KeyError, TypeError):
            unknown = next(node for node in given if not _is_node(node, self.index))
            raise self._not_found(unknown, name) from None

    def labels(self, numbers: Array) -> list[Hashable]:
        return list(map(self.nodes.__getitem__, numbers.tolist()))

    def _not_found(self, node: Any, name: str) -> Any:
        hint = did_you_mean(node, self.nodes)
        return nx.NodeNotFound(
            f"{name} names {node!r}, which is not a node of {self._scope}.{hint}"
        )

    def links(self, graph: nx.Graph) -> Array:
        """Return the links of a graph on these nodes, without loops or repeats."""
        number = self.index.__getitem__
        # In a view of a multigraph, a row's len also counts the neighbours that are hidden.
        rows = [row if type(row) is dict else list(row) for _, row in graph.adjacency()]
        degrees = np.fromiter(map(len, rows), np.int64, len(rows))
        tails = np.repeat(np.fromiter(map(number, graph), np.int32, len(rows)), degrees)
        heads = np.fromiter(map(number, chain.from_iterable(rows)), np.int32, len(tails))
        once = tails < heads
        return np.array([tails[once], heads[once]])


class System(Numbering):
    """Graphs on one node set, numbered in the order of the first."""

    def __init__(self, G_A: nx.Graph, G_B: nx.Graph, more_layers: Any = ()) -> None:
        super().__init__(G_A, "G_A", "the graphs")
        others = {"G_B": G_B}
        others |= {f"more_layers[{i}]": graph for i, graph in enumerate(as_graphs(more_layers))}
        for name, graph in others.items():
            check_graph(graph, name)
            if len(graph) != len(G_A) or not all(map(self.index.__contains__, graph)):
                raise nx.NetworkXError(_describe_mismatch(self.nodes, list(graph), name))
        graphs = [G_A, *others.values()]
        links = {key: self.links(graph) for key, graph in {id(g): g for g in graphs}.items()}
        self.layers = Layers(len(G_A), tuple(links[id(graph)] for graph in graphs))


def as_graphs(more_layers: Any) -> list[Any]:
    """Return the option `more_layers`, which may be one graph, as a list."""
    if isinstance(more_layers, Iterable) and not isinstance(more_layers, nx.Graph):
        return list(more_layers)
    return [] if more_layers is None else [more_layers]


def check_graph(graph: Any, name: str) -> None:
    """Refuse anything but an undirected NetworkX graph with a node."""
    if not isinstance(graph, nx.Graph):
        raise TypeError(f"{name} must be a NetworkX graph, not {type(graph).__name__}.")
    if graph.is_directed():
        raise nx.NetworkXNotImplemented(
            f"{name} is directed, and the model is not: pass {name}.to_undirected()."
        )
    if len(graph) == 0:
        raise nx.NetworkXPointlessConcept(f"{name} has no nodes.")


def layer_letter(layer: int) -> str:
    """Return "A" for layer 0, "B" for layer 1, and so on; past "Z", a number."""
    return chr(ord("A") + layer) if layer < 26 else f"#{layer + 1}"


def _is_node(node: Any, index: dict[Hashable, int]) -> bool:
    try:
        return node in index
    except TypeError:
        return False


def _describe_mismatch(first: list[Hashable], other: list[Hashable], name: str) -> str:
    shared = set(first).intersection(other)
    only_first = [node for node in first if node not in shared]
    only_other = [node for node in other if node not in shared]
    odd = "; ".join(
        f"only {owner} has {name_some(nodes)}"
        for owner, nodes in (("G_A", only_first), (name, only_other))
        if nodes
    )
    if set(map(str, only_first)).intersection(map(str, only_other)):
        mend = "Some differ only in type, like 1 and '1': convert them with nx.relabel_nodes."
    else:
        mend = (
            "If an id means the same thing in both, and a layer only lacks links there, use "
            "add_nodes_from. If these are separate networks, that would pair unrelated nodes: use "
            "nx_interdep.supply, or pair them with nx_interdep.couple."
        )
    return f"G_A and {name} must have the same nodes, but {odd}. {mend}"
