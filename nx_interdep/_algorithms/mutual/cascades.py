"""The cascade that an attack sets off."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from itertools import repeat
from typing import Any

import networkx as nx
import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.common.garbage_collection import garbage_collection_paused
from nx_interdep._core.mutual.results import Cascade
from nx_interdep._core.mutual.system import System
from nx_interdep._engines.mutual.stages import run_stages


def cascade(
    G_A: nx.Graph, G_B: nx.Graph, attack: Any = (), *, more_layers: Iterable[nx.Graph] = ()
) -> Cascade:
    """Simulate the cascade of link failures that follows an attack.

    Stage 1 removes every link at an attacked node. Each even stage removes the links of `G_B`
    whose ends `G_A` no longer connects, and each later odd stage does the same to `G_A`. In the
    end both networks have the same components [1]_. Networks that start with different
    components cascade even with no attack.

    Each stage takes time linear in the nodes and links. Nothing is compiled.

    Parameters
    ----------
    G_A, G_B : NetworkX graph
        Undirected networks on the same nodes.
    attack : node, iterable of nodes, or Attack, optional
        The nodes that fail first.
    more_layers : iterable of NetworkX graphs, optional
        Further networks on the same nodes. Stages then take the layers in turn, `G_B` first and
        `G_A` last, each losing the links whose ends any other layer no longer connects.

    Returns
    -------
    Cascade
        Unpacks as ``components, size``, and also has `stages` and `failed_edges`.

    Raises
    ------
    NetworkXNotImplemented
        If a graph is directed.
    NetworkXError
        If the graphs have different nodes.
    NodeNotFound
        If `attack` names an unknown node.

    References
    ----------
    .. [1] S. V. Buldyrev, R. Parshani, G. Paul, H. E. Stanley and S. Havlin, "Catastrophic
       cascade of failures in interdependent networks", Nature 464, 2010.

    Examples
    --------
    >>> power = nx.path_graph(5)
    >>> control = nx.cycle_graph(5)
    >>> result = nxi.cascade(power, control, attack=2)
    >>> result.components
    [{0, 1}, {3, 4}, {2}]
    >>> result.failed_edges[1]
    ((0, 4, 1),)
    """
    with garbage_collection_paused():
        system = System(G_A, G_B, more_layers)
        outcome = run_stages(system.layers, system.numbers(attack, "attack"))
        members, sizes = outcome.ranked()
        labels, ends = system.labels(members), np.cumsum(sizes).tolist()
        components = [set(labels[a:b]) for a, b in zip([0, *ends], ends, strict=False)]
        failed = tuple(_name_links(system, losses) for losses in outcome.losses)
    return Cascade(components, len(components[0]), len(failed), failed)


def _name_links(
    system: System, losses: list[tuple[int, Array]]
) -> tuple[tuple[Hashable, Hashable, int], ...]:
    named: list[tuple[Hashable, Hashable, int]] = []
    for layer, (tails, heads) in losses:
        named += zip(system.labels(tails), system.labels(heads), repeat(layer))
    return tuple(named)
