"""The nodes and links of several networks, numbered: all nodes first, and then all links."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np

from nx_interdep._core.common.arrays import Array, node_array
from nx_interdep._core.common.checks import did_you_mean, name_some

# (network, node), (network, u, v) or (network, u, v, key)
Asset = tuple[Hashable, ...]


class Assets:
    def __init__(self, networks: Mapping[Hashable, nx.Graph]) -> None:
        self.networks = networks
        self.nodes: list[Asset] = []
        self.numbering: dict[Hashable, dict[Hashable, int]] = {}
        for name, graph in networks.items():
            self.numbering[name] = {node: i for i, node in enumerate(graph, len(self.nodes))}
            self.nodes += [(name, node) for node in graph]
        self.links: list[Asset] = [
            (name, *link)
            for name, graph in networks.items()
            for link in (graph.edges(keys=True) if graph.is_multigraph() else graph.edges())
        ]

    def __len__(self) -> int:
        return len(self.nodes) + len(self.links)

    def link_ends(self) -> tuple[Array, Array]:
        """Return the ends of the links, and whether each carries supply both ways."""
        numbering, count = self.numbering, len(self.links)
        ends = [
            np.fromiter((numbering[link[0]][link[end]] for link in self.links), np.int32, count)
            for end in (1, 2)
        ]
        two_way = {name: not graph.is_directed() for name, graph in self.networks.items()}
        return np.array(ends), np.fromiter((two_way[link[0]] for link in self.links), bool, count)

    def labels(self, numbers: Array) -> list[Asset]:
        nodes, links, n = self.nodes, self.links, len(self.nodes)
        return [nodes[i] if i < n else links[i - n] for i in numbers.tolist()]

    def attribute(self, name: str, links: bool = False) -> Iterator[Any]:
        """Yield an attribute of each node, and then if asked of each link; None where missing."""
        for graph in self.networks.values():
            yield from (value for _, value in graph.nodes(data=name))
        for graph in self.networks.values() if links else ():
            yield from (value for *_, value in graph.edges(data=name))

    def numbers(self, given: Any, role: str, links: bool = True) -> Array:
        """Return the sorted, distinct numbers of one asset or an iterable of them."""
        if self._is_one(given) or isinstance(given, str | bytes) or not isinstance(given, Iterable):
            given = [given]
        return node_array(sorted({self.number(asset, role, links) for asset in given}))

    def number(self, asset: Any, role: str, links: bool = True) -> int:
        """Return the number of a node or, if `links` are allowed, a link."""
        if isinstance(asset, tuple | list):  # JSON gives lists
            try:
                if len(asset) == 2:
                    return self.numbering[asset[0]][asset[1]]
                if links and len(asset) in (3, 4):
                    return self._link_number(tuple(asset), role)
            except (KeyError, TypeError):
                pass
        raise nx.NodeNotFound(f"{role} names {asset!r}, {self._why_unknown(asset, links)}")

    @cached_property
    def _link_numbers(self) -> dict[Asset, int]:
        return {link: i for i, link in enumerate(self.links, len(self.nodes))}

    def _link_number(self, link: Asset, role: str) -> int:
        name, u, v, *key = link
        graph = self.networks[name]
        if graph.is_multigraph() and not key:
            key = list(graph[u][v])
            if len(key) > 1:
                raise ValueError(
                    f"{role} names {link!r}, but {len(key)} parallel links join those nodes: add "
                    f"a key ({name_some(key)}), as in {(*link, key[0])!r}."
                )
        # Links are listed from the end that comes first in the graph.
        if not graph.is_directed() and self.numbering[name][u] > self.numbering[name][v]:
            u, v = v, u
        return self._link_numbers[name, u, v, *key]

    def _is_one(self, given: Any) -> bool:
        """Tell an asset from a sequence of them, even if its network is misspelled."""
        if not isinstance(given, tuple | list) or len(given) == 0:
            return False
        if isinstance(given[0], tuple | list):
            return any(given[0] == name for name in self.networks)
        return isinstance(given, tuple) or any(given[0] == name for name in self.networks)

    def _why_unknown(self, asset: Any, links: bool) -> str:
        if not isinstance(asset, tuple | list) or len(asset) not in ((2, 3, 4) if links else (2,)):
            link_form = " and a link is (network, u, v)" if links else ""
            return f"but a node is (network, node){link_form}, as in {self.nodes[0]!r}."
        name, *parts = asset
        if not any(name == known for known in self.networks):
            names = name_some(list(self.networks), 8)
            return f"but there is no network {name!r}: choose among {names}."
        graph = self.networks[name]
        for node in parts[:2]:
            if node not in graph:
                return f"but {name!r} has no node {node!r}.{did_you_mean(node, graph)}"
        if graph.has_edge(*parts[:2]):
            keys = name_some(list(graph[parts[0]][parts[1]])) if graph.is_multigraph() else None
            return f"but the keys of that link are {keys}." if keys else "but that link has no key."
        turned = " It has one the other way." if graph.has_edge(parts[1], parts[0]) else ""
        return f"but {name!r} has no such link.{turned}"
