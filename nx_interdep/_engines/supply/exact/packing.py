"""Find the nodes that the budget cannot end except by attacking them.

Any other attack that ends a node must hit every support of it, so supports that share no free node
are paid for one by one, each at the price of its cheapest.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit.compiling import inlined, scalars, subroutine
from nx_interdep._engines.jit.heap import keyed, node_of, pop, price_of, push
from nx_interdep._engines.supply.exact.state import State, trust
from nx_interdep._engines.supply.exact.subtree import Subtree
from nx_interdep._engines.supply.live import WORKING, Live

# What a path pays for a node: always, if it is free, and for each of its needs.
_STEP, _FREE, _NEED = 1, 4, 12
_NO_PATH = -1
_WORK_PER_NODE = 20_000


class Packing(NamedTuple):
    """The arrays of stamps tell which search, support or packing last touched each node."""

    seen: Array
    included: Array
    anchored: Array  # included along with a path from a source
    used: Array
    support: Array
    towards: Array  # the next node on the way back to where the search for a path began
    heap: Array
    now: Any


def new_packing(n: int) -> Packing:
    seen, included, anchored, used, heap = np.zeros((5, n + 1), np.int64)
    support, towards = np.zeros((2, n), np.uint32)
    now = scalars(search=0, support=0, packing=0, victim=0, stop=0)
    return Packing(seen, included, anchored, used, support, towards, heap, now)


@subroutine
def trust_sturdy(
    live: Live, state: State, subtree: Subtree, packing: Packing, order: Array
) -> bool:
    """Trust the nodes at risk that have enough supports; tell if there were any.

    A trusted node shortens the supports of those beyond it, so `order` has parents first.
    """
    found = False
    for i in range(state.now.at_risk):
        node = order[i]
        if live.now.work > state.now.patience:
            break
        neighbors = live.upstream_start[node + 1] - live.upstream_start[node]
        promising = not live.trusted[node] and neighbors * state.now.cheapest > state.now.budget
        if promising and _pack(live, state, packing, node) > state.now.budget:
            trust(live, subtree, node)
            found = True
    return found


@inlined
def _pack(live: Live, state: State, packing: Packing, victim: int) -> float:
    """Return a cost that an attack must pay to end `victim`; stop once it passes the budget."""
    now = packing.now
    now.packing, now.victim, now.stop = now.packing + 1, victim, live.now.work + _WORK_PER_NODE
    paid = 0.0
    while paid <= state.now.budget:
        size = _find_support(live, state, packing)
        if size == 0:
            break
        cheapest = math.inf
        for i in range(1, size):
            node = packing.support[i]
            if state.is_free[node]:
                packing.used[node], cheapest = now.packing, min(cheapest, state.cost[node])
        paid += cheapest
    return paid


@inlined
def _is_usable(live: Live, packing: Packing, node: int) -> bool:
    return bool(live.status[node] == WORKING and packing.used[node] != packing.now.packing)


@inlined
def _find_support(live: Live, state: State, packing: Packing) -> int:
    """List a support that avoids the packed nodes, the victim first. Return its size, or 0."""
    now = packing.now
    now.support += 1
    done, size = 0, _include(packing, now.victim, 0)
    while done < size:
        node = packing.support[done]
        done += 1
        if live.trusted[node]:
            continue
        if packing.anchored[node] != now.support:
            step = _find_path(live, state, packing, node)
            if step == _NO_PATH:
                return 0
            while True:
                size, packing.anchored[step] = _include(packing, step, size), now.support
                if step == node:
                    break
                step = packing.towards[step]
        for at in range(live.needs_start[node], live.needs_start[node + 1]):
            supplier = _best_supplier(live, state, packing, live.needs[at])
            if supplier < 0:
                return 0
            size = _include(packing, supplier, size)
    return size


@inlined
def _include(packing: Packing, node: int, size: int) -> int:
    if packing.included[node] == packing.now.support:
        return size
    packing.included[node], packing.support[size] = packing.now.support, node
    return size + 1


@inlined
def _find_path(live: Live, state: State, packing: Packing, start: int) -> int:
    """Search upstream, cheapest first. Return the source or anchored node reached."""
    now, heap = packing.now, packing.heap
    now.search += 1
    heap[0], packing.seen[start] = 0, now.search
    push(heap, start)
    while heap[0] > 0 and live.now.work < now.stop:
        key = pop(heap)
        node = node_of(key)
        if live.source[node] or live.trusted[node] or packing.anchored[node] == now.support:
            return node
        for at in range(live.upstream_start[node], live.upstream_start[node + 1]):
            other = live.upstream[at]
            live.now.work += 8
            if packing.seen[other] == now.search or not _is_usable(live, packing, other):
                continue
            packing.seen[other], packing.towards[other] = now.search, node
            toll = _toll(live, state, packing, other)
            if toll >= 0:
                push(heap, keyed(price_of(key) + toll, other))
    return _NO_PATH


@subroutine
def _toll(live: Live, state: State, packing: Packing, node: int) -> int:
    """Guess what a usable node adds to the support; negative if one of its needs cannot be met."""
    if packing.included[node] == packing.now.support:
        return 0
    toll = _STEP + _FREE * state.is_free[node]
    if live.trusted[node]:
        return int(toll)
    for at in range(live.needs_start[node], live.needs_start[node + 1]):
        need, met = live.needs[at], False
        for other in range(live.suppliers_start[need], live.suppliers_start[need + 1]):
            live.now.work += 1
            met = _is_usable(live, packing, live.suppliers[other])
            if met:
                break
        if not met:
            return -1
        toll += _NEED
    return int(toll)


@inlined
def _best_supplier(live: Live, state: State, packing: Packing, need: int) -> int:
    best, least = -1, 2**62
    for at in range(live.suppliers_start[need], live.suppliers_start[need + 1]):
        node = live.suppliers[at]
        live.now.work += 8
        toll = _toll(live, state, packing, node) if _is_usable(live, packing, node) else -1
        if toll > 0 and not (live.source[node] or live.trusted[node]):
            toll += _NEED
        if 0 <= toll < least:
            best, least = node, toll
    return best
