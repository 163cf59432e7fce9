"""Where to draw nodes."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import shortest_path

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.common.checks import name_some

_MOST_STRESS_NODES = 400
_MOST_LAID_OUT = 3000


def given_places(nodes: Sequence[Hashable], pos: Any) -> Array:
    if not isinstance(pos, Mapping):
        raise TypeError("pos must map each node to (x, y), as NetworkX's layouts do.")
    if missing := [node for node in nodes if node not in pos]:
        raise nx.NetworkXError(f"pos has no position for {name_some(missing)}.")
    if odd := [node for node in nodes if np.shape(pos[node]) != (2,)]:
        raise ValueError(f"pos must give (x, y), but does not for {name_some(odd)}.")
    return np.array([pos[node] for node in nodes], float)


def lay_out(n: int, links: Array) -> Array:
    if n > _MOST_LAID_OUT:
        raise ValueError(
            f"Laying out {n} nodes would take minutes, and the limit is {_MOST_LAID_OUT}: "
            "pass pos, or draw a subgraph."
        )
    union = nx.empty_graph(n)
    union.add_edges_from(links[:, links[0] != links[1]].T.tolist())
    if n > _MOST_STRESS_NODES:
        places = nx.spring_layout(union, weight=None, seed=0)
    else:
        # Parts that no link joins are set just out of reach, so that they do not dwarf the rest.
        hops = shortest_path(np.asarray(nx.to_numpy_array(union) > 0), unweighted=True)
        hops[np.isinf(hops)] = 0.75 * hops[np.isfinite(hops)].max() + 1
        places = nx.kamada_kawai_layout(
            union, {i: dict(enumerate(row)) for i, row in enumerate(hops)}
        )
    return np.array([places[node] for node in range(n)])
