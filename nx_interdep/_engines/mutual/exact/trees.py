"""Spanning trees of a component, one per layer, grown so that few nodes depend on any free one.

The trees hang from *safe* nodes, which no attack within the budget can cut off from the root.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import inlined, subroutine
from nx_interdep._engines.jit.heap import HIGHEST_PRICE, keyed, node_of, pop, push
from nx_interdep._engines.mutual.exact.state import State

_READY, _PARTLY_READY = 0, 1


class Trees(NamedTuple):
    members: Array  # the component, as a list
    parent: Array  # this and the next two have a row per layer
    outside: Array  # the nodes that still need a parent
    waiting: Array  # the nodes that have yet to adopt their neighbours
    missing: Array  # the number of parents that a node still needs
    price: Array
    heaps: Array


def new_trees(n: int, layers: int) -> Trees:
    members, missing = np.zeros((2, n), np.uint32)
    outside, waiting = np.zeros((2, layers, bits.words_for(n)), np.uint64)
    parent, heaps = np.zeros((layers, n), np.uint32), np.zeros((2, layers * n + 1), np.int64)
    return Trees(members, parent, outside, waiting, missing, np.zeros(n, np.int64), heaps)


@subroutine
def grow_trees(state: State, trees: Trees, loose: Array, weight: Array) -> None:
    """Give a parent to every node in each layer where it is `loose`, avoiding those of `weight`.

    All layers grow together, cheapest node first, as in Dijkstra's method. A node that is placed
    in every layer goes before any that is not, which keeps the layers' ancestors the same.
    """
    heaps = trees.heaps
    wanted = _plant(state, trees, loose, weight)
    while wanted > 0:
        node = node_of(pop(heaps[_READY if heaps[_READY, 0] > 0 else _PARTLY_READY]))
        for layer in range(len(state.bits)):
            if bits.has(trees.waiting[layer], node) and not bits.has(trees.outside[layer], node):
                wanted -= _adopt_neighbors(state, trees, weight, layer, node)


@inlined
def _plant(state: State, trees: Trees, loose: Array, weight: Array) -> int:
    """Queue the nodes that need no parent in some layer; return how many parents are wanted."""
    layers, wanted = len(state.bits), 0
    trees.heaps[_READY, 0] = trees.heaps[_PARTLY_READY, 0] = 0
    for layer in range(layers):
        bits.assign(trees.waiting[layer], state.component)
        bits.assign(trees.outside[layer], loose[layer])
    for i in range(bits.list_all(state.component, trees.members)):
        node = trees.members[i]
        missing = 0
        for layer in range(layers):
            trees.parent[layer, node] = node
            missing += bits.has(trees.outside[layer], node)
        trees.missing[node], trees.price[node] = missing, 0
        wanted += missing
        if missing < layers:
            _offer(trees, weight, node)
    return wanted


@inlined
def _adopt_neighbors(state: State, trees: Trees, weight: Array, layer: int, node: int) -> int:
    """Make `node` the parent of its neighbours that are outside a layer's tree; count them."""
    bits.discard(trees.waiting[layer], node)
    price, adopted = trees.price[node] + weight[node], 0
    for at in range(state.start[node], state.start[node + 1]):
        word = state.word[at]
        new = state.bits[layer, at] & trees.outside[layer, word]
        if not new:
            continue
        trees.outside[layer, word] ^= new
        # One parent for all layers is best. A node with no child yet can change parents freely.
        whole = new if trees.missing[node] == 0 else new ^ new
        for other in range(len(state.bits)):
            whole &= state.bits[other, at] & trees.waiting[other, word]
        while new:
            child = 64 * word + bits.lowest_one(new)
            new &= new - bits.ONE
            adopted += 1
            trees.missing[child] -= 1
            trees.parent[layer, child] = node
            old = trees.price[child]
            if whole & bits.bit(child):
                old = 0
                for other in range(len(state.bits)):
                    if trees.parent[other, child] != child:
                        trees.parent[other, child] = node
            # Two parents share some ancestors, so the cheaper counts by half.
            trees.price[child] = min(max(price, old) + min(price, old) // 2, HIGHEST_PRICE)
            _offer(trees, weight, child)
    state.now.work += 10 + 12 * adopted + state.start[node + 1] - state.start[node]
    return adopted


@inlined
def _offer(trees: Trees, weight: Array, node: int) -> None:
    heap = trees.heaps[_PARTLY_READY if trees.missing[node] else _READY]
    push(heap, keyed(trees.price[node] + weight[node], node))
