"""The simplified cascade that most published simulations use."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np

from nx_interdep._core.common.arrays import node_array
from nx_interdep._core.common.checks import whole_number
from nx_interdep._core.mutual.system import Numbering
from nx_interdep._engines.mutual.giant import Network, run_giant_cascade


def giant_cascade(
    G_A: nx.Graph,
    G_B: nx.Graph,
    failed_A: Any = (),
    failed_B: Any = (),
    *,
    dependencies: tuple[Mapping[Any, Any], Mapping[Any, Any]] | None = None,
    min_size: int | None = None,
) -> tuple[set[Hashable], set[Hashable]]:
    """Simulate the cascade in which only each network's largest component keeps working.

    The networks take turns, `G_A` first. In its turn a network loses the nodes whose dependencies
    no longer hold, and then those outside its largest remaining component. Of equally large
    components, the one with the node that comes first in that graph stays. Each turn takes time
    linear in the nodes, links and dependencies.

    Unlike in :func:`cascade`, a component that is not the largest fails at once, even if it would
    have been the largest in the end.

    Parameters
    ----------
    G_A, G_B : NetworkX graph
        Undirected networks. Their nodes may differ.
    failed_A, failed_B : node or iterable of nodes, optional
        The nodes of each network that fail first.
    dependencies : pair of mappings, optional
        The first maps nodes of `G_A` to the node or nodes of `G_B` that they need, and the second
        the reverse. A node needs at least one of those listed for it, so an empty list never
        holds. A node that is not a key needs none. By default a node needs the node with the same
        label in the other network, if there is one.
    min_size : int, optional
        If given, the components that work are those of at least this many nodes.

    Returns
    -------
    alive_A, alive_B : set
        The nodes that still work.

    Raises
    ------
    NodeNotFound
        If a failure or a dependency names an unknown node.

    Examples
    --------
    Node 4 splits a path into four nodes and three. The four have nothing but node 4 to join them
    in the second network, and the three are gone by the time that shows:

    >>> G_A = nx.path_graph(8)
    >>> G_B = nx.Graph([(4, 0), (4, 1), (4, 2), (4, 3), (4, 5), (5, 6), (6, 7)])
    >>> nxi.giant_cascade(G_A, G_B, failed_A=4)
    ({0}, {0})
    >>> nxi.cascade(G_A, G_B, 4).components[0]
    {5, 6, 7}
    """
    a, b = Numbering(G_A, "G_A"), Numbering(G_B, "G_B")
    min_size = None if min_size is None else whole_number(min_size, "min_size", 1)
    needs: Sequence[Any] = (None, None) if dependencies is None else dependencies
    is_pair = isinstance(needs, Sequence) and len(needs) == 2
    if dependencies is not None and not (is_pair and all(isinstance(n, Mapping) for n in needs)):
        raise TypeError(
            "dependencies must be a pair of mappings: A's nodes to the B nodes they need, and "
            "B's to the A nodes they need. Use {} for a network that needs nothing."
        )
    networks = [
        _network(a, b, a.numbers(failed_A, "failed_A"), needs[0], "dependencies[0]"),
        _network(b, a, b.numbers(failed_B, "failed_B"), needs[1], "dependencies[1]"),
    ]
    alive_A, alive_B = map(np.flatnonzero, run_giant_cascade(networks, min_size))
    return set(a.labels(alive_A)), set(b.labels(alive_B))


def _network(own: Numbering, other: Numbering, failed: Any, needs: Any, name: str) -> Network:
    working, dependent = np.ones(len(own.nodes), bool), np.zeros(len(own.nodes), bool)
    working[failed] = False
    if needs is None:
        shared = [node for node in own.nodes if node in other.index]
        nodes = own.numbers(iter(shared), name)
        supports = np.array([nodes, other.numbers(iter(shared), name)])
    else:
        nodes = own.numbers(iter(needs), name)
        suppliers = [other.numbers(needed, name) for needed in needs.values()]
        repeated = np.repeat(nodes, node_array([len(numbers) for numbers in suppliers]))
        supports = np.array([repeated, np.concatenate([node_array(), *suppliers])])
    dependent[nodes] = True
    return Network(own.links(own.graph), working, dependent, supports)
