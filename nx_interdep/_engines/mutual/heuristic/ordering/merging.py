"""Arrange the nodes that cut one network apart, by putting it together again.

Nodes between the same components are one cut, and do their harm together. Read backwards, a good
order first mends the cut with most nodes for each pair of nodes that it parts. That is clustering
by average linkage.
"""

from __future__ import annotations

import numpy as np

from nx_interdep._core.common.arrays import Array, distinct, node_array
from nx_interdep._core.common.steps import Nodes
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.mutual.shrinking import component_labels
from nx_interdep._engines.mutual.stages import run_stages

# Each round mends this share of the nodes left, so that there are few rounds.
_BATCH = 1 / 30


def merging_order(layers: Layers, before: Array, nodes: Array) -> Nodes:
    """Return `nodes` in the order in which to attack them, once `before` are gone."""
    component = run_stages(layers, np.append(before, nodes)).component.astype(np.int64)
    size = np.bincount(component).astype(float)
    # Each arc leads from one of `nodes`, by its place, to a component.
    place = np.full(layers.n, -1)
    place[nodes] = np.arange(len(nodes))
    tails, heads = np.hstack([layers.links[0], layers.links[0][::-1]])
    wanted = (place[tails] >= 0) & ~np.isin(heads, before)
    tails, heads = place[tails[wanted]], component[heads[wanted]]
    own, left, mended = component[nodes], np.arange(len(nodes)), [node_array()]
    while len(left) > 0:
        yield
        count = len(size)
        tails, heads = np.divmod(distinct(tails * count + heads), count)
        present = np.ones(count, bool)
        present[own[left]] = False
        arcs = present[heads]
        score = _pairs_parted_per_node(len(nodes), tails[arcs], heads[arcs], size)[left]
        ranked = np.argsort(score, kind="stable")
        batch = max(1 + int(_BATCH * len(left)), min(np.count_nonzero(score == 0), len(left) // 4))
        mended.append(left[ranked[:batch]])
        left, done = left[ranked[batch:]], np.isin(tails, mended[-1])
        present[own[mended[-1]]] = True
        joining = done & present[heads]
        merged = component_labels(count, np.array([own[tails[joining]], heads[joining]]))
        size, own = np.bincount(merged, size), merged[own]
        tails, heads = tails[~done], merged[heads[~done]]
    return np.asarray(nodes[np.concatenate(mended)[::-1]])


def _pairs_parted_per_node(count: int, tails: Array, heads: Array, size: Array) -> Array:
    total = np.bincount(tails, size[heads], count)
    pairs = total**2 - np.bincount(tails, size[heads] ** 2, count)
    # Sums of random tags tell which nodes lie between the same components.
    tags = np.bincount(tails, np.random.default_rng(0).random(len(size))[heads], count)
    _, cut, width = np.unique(tags, return_inverse=True, return_counts=True)
    return np.asarray(pairs / width[cut])
