"""The dominator tree of the working nodes, by Lengauer and Tarjan's method, without recursion.

A node *dominates* those to which every path from a source leads through it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit.compiling import by_address, inlined, kernel
from nx_interdep._engines.supply.live import WORKING, Live


class _Search(NamedTuple):
    """All but `place` go by a node's place in a depth-first order, in which 0 feeds the sources."""

    place: Array
    node: Array
    above: Array  # the parent in the search, and in the end the nearest dominator
    semi: Array  # the earliest place with a path to here through later ones alone
    ancestor: Array
    least: Array  # the place of least `semi` on the way up to `ancestor`
    first_waiting: Array  # linked lists of the places that have the same `semi`
    next_waiting: Array
    stack: Array


def dominator_tree(live: Live) -> tuple[Array, Array]:
    """Return the working nodes, dominators first, and the position of each one's nearest, or -1."""
    search = _Search(*np.zeros((len(_Search._fields), len(live.status) + 1), np.int64))
    count = _find(live, search)
    return search.node[1:count], search.above[1:count] - 1


@kernel
def _find(live: Live, search: _Search) -> int:
    live, search = by_address(live), by_address(search)
    count = _number(live, search)
    above, semi = search.above, search.semi
    for here in range(count):
        semi[here], search.least[here], search.ancestor[here] = here, here, -1
    for here in range(count - 1, 0, -1):
        node, parent = search.node[here], above[here]
        semi[here] = 0 if live.source[node] else parent
        for at in range(live.upstream_start[node], live.upstream_start[node + 1]):
            if search.place[live.upstream[at]]:
                semi[here] = min(semi[here], semi[_least(search, search.place[live.upstream[at]])])
        search.next_waiting[here] = search.first_waiting[semi[here]]
        search.first_waiting[semi[here]], search.ancestor[here] = here, parent
        while search.first_waiting[parent]:
            waiting = search.first_waiting[parent]
            search.first_waiting[parent], least = (
                search.next_waiting[waiting],
                _least(search, waiting),
            )
            above[waiting] = least if semi[least] < semi[waiting] else parent
    for here in range(1, count):
        if above[here] != semi[here]:
            above[here] = above[above[here]]
    return count


@inlined
def _number(live: Live, search: _Search) -> int:
    """Place the working nodes depth first; return one more than their number."""
    count, tried = 1, search.stack
    for source in range(len(live.status)):
        if not live.source[source] or live.status[source] != WORKING or search.place[source]:
            continue
        search.place[source], search.node[count], here, count = count, source, count, count + 1
        while here > 0:
            at = live.downstream_start[search.node[here]] + tried[here]
            if at == live.downstream_start[search.node[here] + 1]:
                here = search.above[here]
                continue
            tried[here] += 1
            other = live.downstream[at]
            if live.status[other] == WORKING and not search.place[other]:
                search.place[other], search.node[count], search.above[count] = count, other, here
                here, count = count, count + 1
    return count


@inlined
def _least(search: _Search, start: int) -> int:
    """Return the place of least `semi` from `start` up to its tree's root, and shorten the way."""
    ancestor, least, here, length = search.ancestor, search.least, start, 0
    while ancestor[here] >= 0 and ancestor[ancestor[here]] >= 0:
        search.stack[length], here, length = here, ancestor[here], length + 1
    for i in range(length - 1, -1, -1):
        here = search.stack[i]
        if search.semi[least[ancestor[here]]] < search.semi[least[here]]:
            least[here] = least[ancestor[here]]
        ancestor[here] = ancestor[ancestor[here]]
    return int(least[start])
