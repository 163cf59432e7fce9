"""Demands that a fractional attack fails to meet, from small support structures.

A structure of m members, each with an earlier one as parent per layer, leaves a component above the
target unless the attacked nodes' damages sum to m - target. No damage need count for more. With one
member more than the target, this says that an attack must hit the witness.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import by_address, inlined, kernel, scalars
from nx_interdep._engines.jit.heap import keyed, node_of, pop, push
from nx_interdep._engines.jit.random_numbers import below, new_dice

MOST_MEMBERS = 64  # A closure is the bits of a word.
_LEAST_SHORTFALL = 1e-3
_OVERSIZE = 4  # the most members, as a multiple of the smallest witness


class Grower(NamedTuple):
    start: Array
    neighbors: Array
    # Per root, the members of its demand and their damages, and what those must sum to, or 0.
    members: Array
    damage: Array
    needed: Array
    shortfall: Array  # as a share of what is needed
    closure: Array  # this and the next two have an item per member
    risk: Array
    count_below: Array
    taken: Array  # the stamp of the last structure that a node joined
    beside: Array  # per layer, the stamp of the last one that it had a neighbour in,
    parent: Array  # and the safest member there
    heap: Array
    dice: Array
    now: Any


def new_grower(layers: Layers) -> Grower:
    n, shape = layers.n, (layers.n, len(layers.links))
    return Grower(
        *layers.adjacency,
        members=np.zeros((n, MOST_MEMBERS), np.int32),
        damage=np.zeros((n, MOST_MEMBERS), np.int8),
        needed=np.zeros(n, np.int64),
        shortfall=np.zeros(n),
        closure=np.zeros(MOST_MEMBERS, np.uint64),
        risk=np.zeros(MOST_MEMBERS),
        count_below=np.zeros(MOST_MEMBERS, np.int64),
        taken=np.zeros(n, np.int64),
        beside=np.zeros(shape, np.int64),
        parent=np.zeros(shape, np.int64),
        heap=np.zeros(len(layers.adjacency.neighbors) + 3, np.int64),
        dice=new_dice(0),
        now=scalars(stamp=0, work=0),
    )


@kernel
def find_demands(grower: Grower, attack: Array, target: int, root: int, work: int) -> int:
    """Grow from each node from `root` on, for about `work`. Return the next root."""
    grower = by_address(grower)
    stop = grower.now.work + work
    while root < len(attack) and grower.now.work < stop:
        grower.needed[root], grower.shortfall[root] = 0, _LEAST_SHORTFALL
        if attack[root] < 1 - _LEAST_SHORTFALL:
            _grow(grower, attack, target, root)
        root += 1
    return root


@inlined
def _grow(grower: Grower, attack: Array, target: int, root: int) -> None:
    """Take in the least attacked nodes, and keep the demand that falls shortest on the way."""
    grower.now.stamp += 1
    members, size = grower.members[root], 0
    grower.heap[0] = 0
    push(grower.heap, keyed(0, root))
    while grower.heap[0] > 0 and size < min(MOST_MEMBERS, _OVERSIZE * (target + 1)):
        node = node_of(pop(grower.heap))
        if grower.taken[node] == grower.now.stamp:
            continue
        _admit(grower, attack, members, node, size)
        size += 1
        if size > target:
            needed, met = size - target, 0.0
            for i in range(size):
                met += min(grower.count_below[i], needed) * attack[members[i]]
            if 1 - met / needed > grower.shortfall[root] - 1e-9:
                grower.needed[root], grower.shortfall[root] = needed, 1 - met / needed
                for i in range(size):
                    grower.damage[root, i] = min(grower.count_below[i], needed)


@inlined
def _admit(grower: Grower, attack: Array, members: Array, node: int, place: int) -> None:
    start, stamp = grower.start, grower.now.stamp
    closure = bits.bit(place)
    for layer in range(len(start) if place else 0):
        closure |= grower.closure[grower.parent[node, layer]]
    members[place], grower.closure[place], grower.taken[node] = node, closure, stamp
    grower.risk[place], grower.count_below[place] = 0.0, 0
    while closure:
        above = bits.lowest_one(closure)
        closure &= closure - bits.ONE
        grower.count_below[above] += 1
        grower.risk[place] += attack[members[above]] + 1e-6
    for layer in range(len(start)):
        grower.now.work += 20 + place + 12 * (start[layer, node + 1] - start[layer, node])
        for at in range(start[layer, node], start[layer, node + 1]):
            other = grower.neighbors[at]
            is_new = grower.beside[other, layer] != stamp
            if grower.taken[other] == stamp or attack[other] > 1 - _LEAST_SHORTFALL:
                continue
            if is_new or grower.risk[place] < grower.risk[grower.parent[other, layer]]:
                grower.beside[other, layer], grower.parent[other, layer] = stamp, place
                _offer(grower, attack, other)


@inlined
def _offer(grower: Grower, attack: Array, node: int) -> None:
    """Queue a node, if it has a parent in every layer."""
    risk = 0.0
    for layer in range(len(grower.start)):
        if grower.beside[node, layer] != grower.now.stamp:
            return
        risk = max(risk, grower.risk[grower.parent[node, layer]])
    price = int((attack[node] + risk / 2) * 2**27) + below(grower.dice, 64)
    push(grower.heap, keyed(price, node))
