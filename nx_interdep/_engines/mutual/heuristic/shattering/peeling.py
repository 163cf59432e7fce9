"""Shattering several layers, by annealing a certificate of the collapse instead of running it.

Each node that is not attacked has a layer as its *fate*, and a time. A *cluster* is a component,
in one layer, of the nodes with that fate, and its nodes share their time. All its other neighbours
in that layer are attacked or have an earlier time. So the clusters are cut off one after another,
and no mutually connected set is larger than a cluster.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.jit.compiling import by_address, inlined, kernel, scalars, subroutine
from nx_interdep._engines.jit.random_numbers import below, uniform
from nx_interdep._engines.mutual.heuristic.shattering.ledger import (
    Ledger,
    allowance,
    end_step,
    enter,
    pick,
    strike_off,
)

REMOVED = -1

# What a node is to the cluster on trial: part of it, due before it, due after it, or in its way.
_MEMBER, _EARLIER, _LATER, _BLOCKING = range(4)
_UNSEEN = -1


class Peeling(NamedTuple):
    start: Array
    neighbors: Array
    fate: Array
    time: Array  # between 0 and 1
    role: Array  # counted from `now.stamp`
    nodes: Array  # per role, the nodes that have had it
    counts: Array
    now: Any  # the cluster fits between `after` and `before`, and `left` may still be spent


def new_peeling(layers: Layers) -> Peeling:
    """Return the state in which every node is attacked."""
    n = layers.n
    return Peeling(
        *layers.adjacency,
        fate=np.full(n, REMOVED, np.int32),
        time=np.zeros(n),
        role=np.zeros(n, np.int64),
        nodes=np.zeros((4, n), np.int32),
        counts=np.zeros(4, np.int64),
        now=scalars(stamp=0, cursor=0, after=0.0, before=1.0, left=0.0),
    )


@kernel
def peel(peeling: Peeling, ledger: Ledger, work: int) -> None:
    """Move until the ledger's steps or about `work` are used up."""
    peeling, ledger = by_address(peeling), by_address(ledger)
    now, stop = peeling.now, ledger.now.work + work
    while True:
        place = pick(ledger)
        node = ledger.attack[place]
        if _place(peeling, ledger, node, allowance(ledger, node)):
            strike_off(ledger, place)
            for i in range(peeling.counts[_BLOCKING]):
                peeling.fate[peeling.nodes[_BLOCKING, i]] = REMOVED
                enter(ledger, peeling.nodes[_BLOCKING, i])
        # Redrawing the others' fates and times costs nothing, and opens new places.
        now.cursor = now.cursor + 1 if now.cursor + 1 < len(peeling.fate) else 0
        if peeling.fate[now.cursor] != REMOVED:
            _place(peeling, ledger, now.cursor, 0.0)
        if not end_step(ledger, stop):
            return


@subroutine
def _place(peeling: Peeling, ledger: Ledger, node: int, spend: float) -> bool:
    """Give `node` a random fate, unless the nodes that block it cost more than `spend`."""
    now, dice = peeling.now, ledger.dice
    layer = below(dice, len(peeling.start))
    now.stamp += 4
    now.after, now.before, now.left = 0.0, 1.0, spend
    for role in range(4):
        peeling.counts[role] = 0
    _cast(peeling, node, _MEMBER)
    first, end = peeling.start[layer, node] + 0, peeling.start[layer, node + 1] + 0
    if spend > 0 and first < end and below(dice, 2) == 0:
        # A cluster that the node would join may have ties that it cannot keep.
        other = peeling.neighbors[first + below(dice, end - first)]
        if peeling.fate[other] == layer:
            _block(peeling, ledger, other)
    if not _gather(peeling, ledger, layer, spend > 0):
        return False
    if now.after >= now.before or peeling.counts[_BLOCKING] > 0:
        _make_room(peeling, ledger, _EARLIER if below(dice, 2) == 0 else _LATER)
    time = now.after + (now.before - now.after) * uniform(dice)
    if now.left < 0 or not now.after < time < now.before:
        return False
    peeling.fate[node] = layer
    for i in range(peeling.counts[_MEMBER]):
        peeling.time[peeling.nodes[_MEMBER, i]] = time
    return True


@inlined
def _gather(peeling: Peeling, ledger: Ledger, layer: int, may_block: bool) -> bool:
    """Find the cluster and the nodes that it is tied to; give up once it cannot be placed."""
    start, now, done = peeling.start, peeling.now, 0
    while done < peeling.counts[_MEMBER]:
        node = peeling.nodes[_MEMBER, done]
        done += 1
        for side in range(len(start)):
            ledger.now.work += 8 + 2 * start[side, node + 1] - 2 * start[side, node]
            for at in range(start[side, node], start[side, node + 1]):
                other = peeling.neighbors[at]
                fate = peeling.fate[other]
                if fate == REMOVED or (side != layer and fate != side):
                    continue
                role = _LATER if side != layer else _MEMBER if fate == layer else _EARLIER
                had = max(peeling.role[other] - now.stamp, _UNSEEN)
                if had == _UNSEEN:
                    _cast(peeling, other, role)
                    _narrow(peeling, other, role)
                elif had + role == _EARLIER + _LATER and had != _BLOCKING:
                    _block(peeling, ledger, other)
        stuck = now.left < 0 or (now.after >= now.before and not may_block)
        if stuck or peeling.counts[_MEMBER] > ledger.now.cap:
            return False
    return True


@inlined
def _make_room(peeling: Peeling, ledger: Ledger, heeded: int) -> None:
    """Keep to the ties of one role, and block those of the other that then cannot be kept."""
    now = peeling.now
    now.after, now.before = 0.0, 1.0
    for role in (heeded, _EARLIER + _LATER - heeded):
        for i in range(peeling.counts[role]):
            node = peeling.nodes[role, i]
            if peeling.role[node] - now.stamp != role:
                continue
            time = peeling.time[node]
            if time >= now.before if role == _EARLIER else time <= now.after:
                _block(peeling, ledger, node)
            else:
                _narrow(peeling, node, role)


@inlined
def _narrow(peeling: Peeling, node: int, role: int) -> None:
    if role == _EARLIER:
        peeling.now.after = max(peeling.now.after, peeling.time[node])
    elif role == _LATER:
        peeling.now.before = min(peeling.now.before, peeling.time[node])


@inlined
def _block(peeling: Peeling, ledger: Ledger, node: int) -> None:
    _cast(peeling, node, _BLOCKING)
    peeling.now.left -= ledger.cost[node]


@inlined
def _cast(peeling: Peeling, node: int, role: int) -> None:
    peeling.role[node] = peeling.now.stamp + role
    peeling.nodes[role, peeling.counts[role]] = node
    peeling.counts[role] += 1
