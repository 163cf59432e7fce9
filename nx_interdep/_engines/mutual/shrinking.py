"""One layer during the plain cascade: the links that it has left, and its components.

A stage usually labels the whole layer anew. But near a collapse there are hundreds of stages that
each cut a few links, so a layer that meets several such keeps a spanning forest, and labels only
what hung on the links that were cut.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from nx_interdep._core.common.arrays import Array, Lists, distinct, node_array

# A stage is light if it cuts less than one link in this many.
_LIGHT = 200
# Planting a forest costs about as much as this many stages.
_PLANTING = 3
# Following a tree one level down costs about as much as labelling this many links.
_LINKS_PER_LEVEL = 1000
# Up to this many nodes and links, Python is done before SciPy has checked its arguments.
_FEW = 700


def component_labels(n: int, links: Array) -> Array:
    """Number the connected components of one network, in the order of their first nodes."""
    if n + links.shape[1] <= _FEW:
        return _labels_of_few(n, links)
    labels: Array = connected_components(_matrix(n, links), directed=False)[1]
    return labels


def _labels_of_few(n: int, links: Array) -> Array:
    above = list(range(n))  # A union-find forest, in which a parent has the lower number.
    for u, v in zip(*links.tolist(), strict=True):
        while u != above[u]:
            above[u] = u = above[above[u]]
        while v != above[v]:
            above[v] = v = above[above[v]]
        if u < v:
            above[v] = u
        else:
            above[u] = v
    labels, count = above.copy(), 0
    for node, parent in enumerate(above):
        labels[node] = count if parent == node else labels[parent]
        count += parent == node
    return np.array(labels, np.int32)


def _matrix(n: int, links: Array) -> csr_array:
    return csr_array((np.ones(links.shape[1]), tuple(links)), shape=(n, n))


class ShrinkingLayer:
    def __init__(self, n: int, links: Array) -> None:
        self.labels = component_labels(n, links)
        self._links = links
        self._forest: _Forest | None = None
        self._light_stages, self._wait = 0, _PLANTING
        # The nodes that this layer's last turn parted from their label, or None if any may be.
        self.moved: Array | None = None

    def cut_across(self, others: list[ShrinkingLayer]) -> Array:
        """Remove and return the links whose ends another layer does not connect."""
        forest, moved = self._forest, [o.moved for o in others if o.moved is not None]
        links, suspects = self._links, None
        if forest is not None:
            suspects = forest.links_at(np.concatenate(moved) if len(moved) == len(others) else None)
            links = links[:, suspects]
        lost = np.zeros(links.shape[1], bool)
        for other in others:
            lost |= other.labels[links[0]] != other.labels[links[1]]
        if forest is not None and suspects is not None:
            self.moved = forest.cut(suspects[lost], self.labels)
            if self.moved is None:  # The trees are too deep to pay.
                self._forest, self._light_stages, self._wait = None, 0, 2 * self._wait
                self._keep(forest.alive)
        elif lost.any():
            self._light_stages += bool(_LIGHT * np.count_nonzero(lost) < len(lost))
            self._keep(~lost)
        return links.compress(lost, axis=1)

    def _keep(self, kept: Array) -> None:
        self._links = self._links.compress(kept, axis=1)
        if self._light_stages >= self._wait:
            self._forest = _Forest(len(self.labels), self._links)
            self.labels = self._forest.first_labels()
        else:
            self.labels = component_labels(len(self.labels), self._links)


class _Forest:
    """A spanning tree of each component. A component's label is its root."""

    def __init__(self, n: int, links: Array) -> None:
        self._links = links.astype(np.int64)
        self._other_end = self._links.sum(axis=0)  # less the end that is known
        self._incident = Lists.of(n, links.ravel(), np.tile(np.arange(links.shape[1]), 2))
        self._parent = np.arange(n)
        self._place = np.full(n, -1)
        # Random roots, so that no system can cut off the root in every stage.
        self._random = np.random.default_rng(0)
        self.alive = np.ones(links.shape[1], bool)

    def first_labels(self) -> Array:
        labels = np.arange(len(self._parent))
        self._rehang(labels.copy(), labels)
        return labels

    def links_at(self, nodes: Array | None) -> Array:
        if nodes is None:
            return np.flatnonzero(self.alive)
        links = self._incident.gather(nodes)[1]
        return distinct(links[self.alive[links]])

    def cut(self, links: Array, labels: Array) -> Array | None:
        """Remove `links`, mend `labels`, and return the nodes that changed theirs, or give up."""
        self.alive[links] = False
        ends = self._links[:, links]
        levels, work = [ends[self._parent[ends] == ends[::-1]]], 0
        if len(levels[0]) == 0:
            return node_array()
        while len(levels[-1]) > 0:
            tails, heads = self._neighbors(levels[-1])
            work += _LINKS_PER_LEVEL + 4 * len(heads)
            if work > len(self.alive) + 20 * _LINKS_PER_LEVEL:
                return None
            levels.append(heads[self._parent[heads] == tails])
        return self._rehang(np.concatenate(levels), labels)

    def _neighbors(self, nodes: Array) -> tuple[Array, Array]:
        tails, links = self._incident.gather(nodes)
        alive = self.alive[links]
        return tails[alive], self._other_end[links[alive]] - tails[alive]

    def _rehang(self, orphans: Array, labels: Array) -> Array:
        """Give `orphans` new parents. Label and return those that no other node leads to."""
        count, place = len(orphans), self._place
        tails, heads = self._neighbors(orphans)
        # The orphans are numbered from 0, and the next number stands for all other nodes.
        place[orphans] = np.arange(count)
        arcs = np.array([place[heads], place[tails]])
        place[orphans] = -1
        from_outside = arcs[0] < 0
        arcs[0, from_outside] = count
        piece = component_labels(count + 1, arcs)
        parted = np.flatnonzero(piece != piece[count])
        roots, shuffled = np.zeros(count + 1, np.int64), self._random.permutation(parted)
        roots[piece[shuffled]] = shuffled
        roots = roots[piece[parted]]
        arcs = np.hstack([arcs, [np.full(len(roots), count), roots]])
        found = breadth_first_order(_matrix(count + 1, arcs), count)[1][:count]
        self._parent[orphans] = np.where(found == count, orphans, orphans[found % count])
        self._parent[tails[from_outside]] = heads[from_outside]
        labels[orphans[parted]] = orphans[roots]
        return np.asarray(orphans[parted])
