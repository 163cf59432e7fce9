"""A support forest: a parent towards a source for each node at risk, and a supplier for each need.

A node's *support* is itself, its parent and its suppliers, with their supports in turn. It works
as long as no node of that is attacked. A node's *damage* is the value of all that it supports, so
an attack leaves at least the forest's value less the damages of its nodes.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit.compiling import inlined, scalars, subroutine
from nx_interdep._engines.jit.heap import keyed, node_of, pop, push
from nx_interdep._engines.supply.exact.state import State, is_safe
from nx_interdep._engines.supply.live import WORKING, Live

# Heap keys are whole numbers.
_PRICE_SCALE, _HIGHEST_PRICE = 2.0**28, 100.0
_TINY = 2 / _PRICE_SCALE
# A supplier's support overlaps its dependent's, so it counts only in part.
_SUPPLIER_SHARE = 0.55


class Forest(NamedTuple):
    roots: Array  # the first `now.roots` need no parent
    open_needs: Array  # the first `now.open_needs` have no safe supplier
    is_open: Array
    supplier: Array
    parent: Array
    toll: Array
    price: Array
    waiting: Array
    heap: Array
    order: Array  # parents first
    # A group is a root or a node with an open need, and what hangs on it up to the next such.
    is_head: Array
    head: Array
    last_member: Array
    next_member: Array
    members: Array
    load: Array
    seen: Array
    queue: Array
    now: Any


def new_forest(n: int, needs: int) -> Forest:
    nodes = "roots parent order head last_member next_member members queue"
    return Forest(
        **{name: np.zeros(n, np.uint32) for name in nodes.split()},
        **{name: np.zeros(needs, np.uint32) for name in ("open_needs", "supplier")},
        **{name: np.zeros(n) for name in ("toll", "price", "load")},
        **{name: np.zeros(n, bool) for name in ("waiting", "is_head")},
        is_open=np.zeros(needs, bool),
        heap=np.zeros(n + 1, np.int64),
        seen=np.zeros(n, np.int64),
        now=scalars(roots=0, open_needs=0, stamp=0),
    )


@subroutine
def survey(live: Live, state: State, forest: Forest) -> None:
    """Find the roots and the open needs, which all forests of a state share."""
    now = forest.now
    now.roots = now.open_needs = 0
    for i in range(state.now.at_risk):
        node = state.at_risk[i]
        rooted = live.source[node] or live.trusted[node]
        for at in range(live.upstream_start[node], live.upstream_start[node + 1]):
            rooted |= is_safe(live, state, live.upstream[at])
        forest.roots[now.roots], forest.is_head[node] = node, rooted
        now.roots += rooted
        for at in range(live.needs_start[node], live.needs_start[node + 1]):
            need, met = live.needs[at], live.trusted[node]
            for other in range(live.suppliers_start[need], live.suppliers_start[need + 1]):
                met |= is_safe(live, state, live.suppliers[other]) or live.suppliers[other] == node
            forest.is_open[need] = not met
            if not met:
                forest.open_needs[now.open_needs], forest.is_head[node] = need, True
                now.open_needs += 1
    live.now.work += 5 * state.now.at_risk


@subroutine
def grow(live: Live, state: State, forest: Forest, threat: Array) -> None:
    """Choose parents and suppliers so that each support holds little `threat`."""
    now, toll, price, waiting = forest.now, forest.toll, forest.price, forest.waiting
    for i in range(state.now.at_risk):
        node = state.at_risk[i]
        toll[node], waiting[node] = threat[node] + _TINY, True
    # Needs may form cycles, so suppliers are priced as in the last forest.
    for i in range(now.open_needs):
        need = forest.open_needs[i]
        toll[live.dependent[need]] += _SUPPLIER_SHARE * price[_cheapest(live, forest, need)]
    placed = 0
    for i in range(now.roots):
        placed = _place(live, forest, forest.roots[i], forest.roots[i], 0.0, placed)
    while forest.heap[0] > 0 and placed < state.now.at_risk:
        node = node_of(pop(forest.heap))
        for at in range(live.downstream_start[node], live.downstream_start[node + 1]):
            if waiting[live.downstream[at]]:
                placed = _place(live, forest, live.downstream[at], node, price[node], placed)
    forest.heap[0] = 0
    for i in range(now.open_needs):
        forest.supplier[forest.open_needs[i]] = _cheapest(live, forest, forest.open_needs[i])
    live.now.work += 20 * state.now.at_risk


@inlined
def _place(live: Live, forest: Forest, node: int, parent: int, price: float, placed: int) -> int:
    price = min(price + forest.toll[node], _HIGHEST_PRICE)
    forest.waiting[node], forest.parent[node], forest.price[node] = False, parent, price
    forest.order[placed] = node
    for at in range(live.downstream_start[node], live.downstream_start[node + 1]):
        if forest.waiting[live.downstream[at]]:
            push(forest.heap, keyed(int(price * _PRICE_SCALE), node))
            break
    return placed + 1


@inlined
def _cheapest(live: Live, forest: Forest, need: int) -> int:
    best, least = 0, math.inf
    for at in range(live.suppliers_start[need], live.suppliers_start[need + 1]):
        node = live.suppliers[at]
        if live.status[node] == WORKING and forest.price[node] < least:
            best, least = node, forest.price[node]
    return best


@subroutine
def count_damage(live: Live, state: State, forest: Forest, threat: Array, cut: Array) -> None:
    """Write the damages, and last the forest's value.

    Value whose support holds a whole attack's worth of `threat` is left out. That costs it once,
    where the damages would cost it for each attacked node.
    """
    head, next_member, last_member = forest.head, forest.next_member, forest.last_member
    for i in range(state.now.at_risk):
        node = forest.order[i]
        first = node if forest.is_head[node] else head[forest.parent[node]]
        if first == node:
            forest.load[node] = 0.0
        else:
            next_member[last_member[first]] = node
        head[node], last_member[first], cut[node] = first, node, 0.0
        forest.load[first] += live.value[node]
    cut[-1] = state.now.served
    for i in range(state.now.at_risk):
        node = forest.order[i]
        if forest.is_head[node] and forest.load[node] > 0:
            if live.now.work < state.now.patience:
                _count_group(live, forest, node, threat, cut)
            else:
                cut[-1] -= forest.load[node]
    live.now.work += 6 * state.now.at_risk


@inlined
def _count_group(live: Live, forest: Forest, head: int, threat: Array, cut: Array) -> None:
    """Credit a group's value to the head's support, and to the members above each node."""
    load, members, parent = forest.load, forest.members, forest.parent
    supporters, risk = _list_support(live, forest, head, threat)
    stamp, node, count = forest.now.stamp, head, 0
    forest.toll[head] = risk
    while True:
        if node != head:
            own = threat[node] if forest.seen[node] != stamp else 0.0
            forest.toll[node] = forest.toll[parent[node]] + own
        load[node] = live.value[node] if forest.toll[node] < 1 else 0.0
        cut[-1] -= live.value[node] - load[node]
        members[count] = node
        count += 1
        if node == forest.last_member[head]:
            break
        node = forest.next_member[node]
    for i in range(count - 1, 0, -1):
        node = members[i]
        load[parent[node]] += load[node]
        if forest.seen[node] != stamp:
            cut[node] += load[node]
    for i in range(supporters):
        cut[forest.queue[i]] += load[head]


@inlined
def _list_support(live: Live, forest: Forest, node: int, threat: Array) -> tuple[int, float]:
    """Queue and stamp the node's support. Return its size and its threat."""
    forest.now.stamp += 1
    return _close(live, forest, _enqueue(forest, node, 0), threat)


@inlined
def list_need_supports(live: Live, forest: Forest, node: int, threat: Array) -> tuple[int, float]:
    """Do the same for the supports of the node's suppliers, without its own way to a source."""
    forest.now.stamp += 1
    return _close(live, forest, _enqueue_suppliers(live, forest, node, 0), threat)


@inlined
def _close(live: Live, forest: Forest, count: int, threat: Array) -> tuple[int, float]:
    done, risk = 0, 0.0
    while done < count:
        node = forest.queue[done]
        done += 1
        risk += threat[node]
        count = _enqueue_suppliers(live, forest, node, _enqueue(forest, forest.parent[node], count))
    live.now.work += 3 * count
    return count, risk


@inlined
def _enqueue_suppliers(live: Live, forest: Forest, node: int, count: int) -> int:
    for at in range(live.needs_start[node], live.needs_start[node + 1]):
        if forest.is_open[live.needs[at]]:
            count = _enqueue(forest, forest.supplier[live.needs[at]], count)
    return count


@inlined
def _enqueue(forest: Forest, node: int, count: int) -> int:
    if forest.seen[node] == forest.now.stamp:
        return count
    forest.seen[node], forest.queue[count] = forest.now.stamp, node
    return count + 1
