"""Articulation nodes by Hopcroft and Tarjan's depth-first search, without recursion."""

from __future__ import annotations

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.jit.compiling import kernel


def articulation_nodes(layers: Layers, removed: Array) -> Array:
    """Mark the nodes whose loss would split a component of some layer, less `removed`."""
    marked = np.zeros(layers.n, bool)
    for start in layers.adjacency.start:
        _mark(start, layers.adjacency.neighbors, removed, marked, np.zeros((4, layers.n), np.int64))
    return marked


@kernel
def _mark(start: Array, neighbors: Array, removed: Array, marked: Array, scratch: Array) -> None:
    # Depths count from 1. `low` is the least depth that a node's subtree has a link to.
    depth, low, tried, stack = scratch[0], scratch[1], scratch[2], scratch[3]
    for root in range(len(removed)):
        if removed[root] or depth[root]:
            continue
        stack[0], depth[root], low[root] = root, 1, 1
        top = branches = 0
        while top >= 0:
            node = stack[top]
            if start[node] + tried[node] < start[node + 1]:
                other = neighbors[start[node] + tried[node]]
                tried[node] += 1
                if depth[other]:
                    low[node] = min(low[node], depth[other])
                elif not removed[other]:
                    top += 1
                    stack[top], depth[other], low[other] = other, top + 1, top + 1
                continue
            top -= 1
            if top == 0:
                branches += 1
            elif top > 0:
                parent = stack[top]
                low[parent] = min(low[parent], low[node])
                marked[parent] |= low[node] >= depth[parent]
        marked[root] |= branches > 1
