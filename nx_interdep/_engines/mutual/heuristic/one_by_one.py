"""The paper's Algorithms 3 and 4, which choose an attack one node at a time."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from nx_interdep._core.common.arrays import Array, node_array
from nx_interdep._core.common.steps import reporting
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.mutual.heuristic.articulation import articulation_nodes
from nx_interdep._engines.mutual.heuristic.toggles import LiveCascade


def choose_one_by_one(layers: Layers, allowed: Array, k: int, maxcas: bool) -> Iterator[list[int]]:
    """Yield the nodes chosen so far from those `allowed`, now and then, ending with all `k`."""
    order: list[int] = []
    yield order
    state = LiveCascade(layers)
    # Degrees and articulation nodes see only the chosen nodes gone, not what the cascade left.
    degree = layers.degrees.sum(axis=0)
    start, neighbors = layers.adjacency
    for _ in range(k):
        open_nodes = allowed & ~state.attacked
        simulated = (
            open_nodes & articulation_nodes(layers, state.attacked) if maxcas else open_nodes
        )
        # Nodes that are not simulated lose to all that are, and tie with each other.
        sizes = np.where(simulated, state.size, layers.n + 1)
        (in_largest,) = np.nonzero(simulated & (state.component_sizes() == state.size))
        probing = state.probe(in_largest)
        sizes[in_largest] = yield from reporting(probing, order)
        (tied,) = np.nonzero(open_nodes & (sizes == sizes[open_nodes].min()))
        node = int(tied[degree[tied].argmax()])
        yield from reporting(state.toggle(node_array([node])), order)
        order.append(node)
        for row in start:
            degree[neighbors[row[node] : row[node + 1]]] -= 1
    yield order
