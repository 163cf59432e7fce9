"""The components of one network, kept exactly while single nodes leave and join."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.jit.compiling import inlined, scalars, subroutine

ABSENT = -1


class Components(NamedTuple):
    start: Array
    neighbors: Array
    label: Array
    size: Array  # by label
    unused: Array  # the first `now.unused` labels here name no component
    queue: Array
    # Searches from the neighbours of a node that left. Those that meet become one.
    seen: Array
    search: Array  # a union-find forest, in which a search is named by its first node
    queued: Array  # per search, its nodes in the queue; once it ends, its new label's complement
    now: Any


def no_components(layers: Layers) -> Components:
    """Return the state in which every node is absent."""
    n = layers.n
    size, queue, search, queued = np.zeros((4, n + 1), np.int32)
    return Components(
        layers.adjacency.start[0],
        layers.adjacency.neighbors,
        label=np.full(n, ABSENT, np.int32),
        size=size,
        unused=np.arange(n + 1, dtype=np.int32),
        queue=queue,
        seen=np.zeros(n, np.int64),
        search=search,
        queued=queued,
        now=scalars(unused=n + 1, stamp=0),
    )


@subroutine
def join(parts: Components, node: int) -> int:
    """Add `node`, relabelling all but the largest component that it links. Return the work."""
    start, label, size, queue = parts.start, parts.label, parts.size, parts.queue
    kept = ABSENT
    for at in range(start[node], start[node + 1]):
        other = label[parts.neighbors[at]]
        if other != ABSENT and (kept == ABSENT or size[other] > size[kept]):
            kept = other
    if kept == ABSENT:
        kept = _new_label(parts)
    label[node], queue[0] = kept, node
    done, count, work = 0, 1, 0
    while done < count:
        node = queue[done]
        done += 1
        work += 4 + start[node + 1] - start[node]
        for at in range(start[node], start[node + 1]):
            other = parts.neighbors[at]
            if label[other] != ABSENT and label[other] != kept:
                _shrink(parts, label[other])
                label[other], queue[count] = kept, other
                count += 1
    size[kept] += count
    return work


@subroutine
def leave(parts: Components, node: int) -> int:
    """Take `node` out, and return the work. The last piece left is never searched to its end."""
    start, label, queue, queued = parts.start, parts.label, parts.queue, parts.queued
    old, label[node] = label[node], ABSENT
    _shrink(parts, old)
    parts.now.stamp += 1
    stamp, count = parts.now.stamp, 0
    for at in range(start[node], start[node + 1]):
        other = parts.neighbors[at]
        if label[other] != ABSENT:
            queue[count], parts.seen[other] = other, stamp
            parts.search[other], queued[other] = other, 1
            count += 1
    running, done, work = count, 0, 4 + start[node + 1] - start[node]
    while running > 1:
        node = queue[done]
        done += 1
        own = _search_of(parts, node)
        queued[own] -= 1
        work += 6 + start[node + 1] - start[node]
        for at in range(start[node], start[node + 1]):
            other = parts.neighbors[at]
            if label[other] == ABSENT:
                continue
            if parts.seen[other] != stamp:
                queue[count], parts.seen[other], parts.search[other] = other, stamp, own
                queued[own] += 1
                count += 1
                continue
            met = _search_of(parts, other)
            if met != own:
                parts.search[met] = own
                queued[own] += queued[met]
                running -= 1
        if queued[own] == 0 and running > 1:
            queued[own] = ~_new_label(parts)
            running -= 1
    for i in range(done):
        new = ~queued[_search_of(parts, queue[i])]
        if new >= 0:
            label[queue[i]] = new
            parts.size[new] += 1
            parts.size[old] -= 1
    return int(work)


@inlined
def _search_of(parts: Components, node: int) -> int:
    search = parts.search
    while search[node] != node:
        search[node] = search[search[node]]
        node = search[node]
    return node


@inlined
def _new_label(parts: Components) -> int:
    parts.now.unused -= 1
    return int(parts.unused[parts.now.unused])


@inlined
def _shrink(parts: Components, label: int) -> None:
    parts.size[label] -= 1
    if parts.size[label] == 0:
        parts.unused[parts.now.unused] = label
        parts.now.unused += 1
