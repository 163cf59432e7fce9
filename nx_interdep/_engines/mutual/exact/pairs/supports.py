"""Supports of the loose nodes that share no free node.

A *support* of a node in a layer is a set that holds one of its neighbours there, and in which every
member has a path in each layer to a member that is held in that layer. In the other layers a path
may end at the node instead, which needs a connection there anyway. A node with more supports than
the budget can hit is held. Any other gets a *bundle* of a few, and is lost only if it is attacked
or every support in one of its bundles is hit.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.mutual.layers import Adjacency
from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import inlined, scalars, subroutine
from nx_interdep._engines.mutual.exact.state import State

# More or larger supports make many more pairs, and hardly lower the bound. Weights allow three.
BUNDLE, LARGEST_SUPPORT = 3, 16
MOST_SUPPORTS, _MOST_MISSES = 48, 12
# The price of a node with no support in sight. With more than this share of them, most would miss.
_FAR, _MOST_FAR = 1000.0, 0.6
# What a support adds to its members' prices, so that the next ones lean on others.
_CROWDING = 0.02
_NO_SUPPORT = -1


class Bundles(NamedTuple):
    """Lists of lists: each of `now.bundles` has supports, and each of those its free members."""

    owner: Array
    layer: Array
    first_support: Array
    first_member: Array
    members: Array
    unsupported: Array  # the set of nodes that lack a support in some layer
    now: Any


class Packing(NamedTuple):
    """The arrays of stamps tell which bundle, support or path last touched each node."""

    start: Array
    neighbors: Array
    price: Array  # a guess at the free nodes in a node's cheapest support
    at_risk: Array
    choices: Array
    support: Array
    used: Array
    included: Array
    anchored: Array  # per layer: included along with a path to a held node
    now: Any


def new_bundles(n: int, layers: int) -> Bundles:
    most = layers * n
    lists = [np.zeros(size * most + MOST_SUPPORTS, np.uint32) for size in (1, 1, 1, BUNDLE)]
    members = np.zeros(len(lists[-1]) * LARGEST_SUPPORT, np.uint32)
    unsupported = np.zeros(bits.words_for(n), np.uint64)
    return Bundles._make([*lists, members, unsupported, scalars(bundles=0)])


def new_packing(adjacency: Adjacency) -> Packing:
    layers, n = len(adjacency.start), adjacency.start.shape[1] - 1
    at_risk, choices, support = (
        np.zeros(size, np.uint32) for size in (n, MOST_SUPPORTS, LARGEST_SUPPORT)
    )
    stamps = np.zeros((2 + layers, n), np.int64)
    return Packing(
        *adjacency, np.zeros(n), at_risk, choices, support, stamps[0], stamps[1], stamps[2:],
        scalars(stamp=0, owner=0, layer=0),
    )  # fmt: skip


@subroutine
def bundle_up(
    state: State, packing: Packing, loose: Array, bundles: Bundles, enough: float
) -> bool:
    """Hold or bundle every loose node.

    Returns False if more than `enough` are unsupported, or if patience runs out.
    """
    bits.clear(bundles.unsupported)
    bundles.now.bundles = unsupported = 0
    count, far = set_prices(state, packing, loose)
    if far > _MOST_FAR * count and far > enough:
        return False
    for i in range(count):
        node, before = packing.at_risk[i], bundles.now.bundles
        for layer in range(len(loose)):
            is_loose = bits.has(loose[layer], node)
            if is_loose and not pack(state, packing, loose, bundles, node, layer, BUNDLE):
                bits.add(bundles.unsupported, node)
                bundles.now.bundles, unsupported = before, unsupported + 1
                break
        _reprice(state, packing, loose, node)
        if unsupported > enough or state.now.work > state.now.patience:
            return False
    return True


@subroutine
def set_prices(state: State, packing: Packing, loose: Array) -> tuple[int, int]:
    """Price every node, and list those that are loose somewhere; count them, and the far ones."""
    price, count = packing.price, 0
    for node in range(len(price)):
        is_loose = False
        for layer in range(len(loose)):
            is_loose |= bits.has(loose[layer], node)
        price[node] = _FAR if is_loose else _toll(state, node)
        if not bits.has(state.component, node):
            price[node] = math.inf
        packing.at_risk[count] = node
        count += is_loose
    before, far = 2 * count, count
    while 0 < far < 0.8 * before:  # A far node may have gained a neighbour with a price.
        before, far = far, 0
        for node in packing.at_risk[:count]:
            far += price[node] >= _FAR and _reprice(state, packing, loose, node) >= _FAR
    state.now.work += len(price)
    return count, far


@inlined
def _toll(state: State, node: int) -> float:
    return 0.01 if bits.has(state.fixed, node) else 1.0


@inlined
def _reprice(state: State, packing: Packing, loose: Array, node: int) -> float:
    start, total = packing.start, _toll(state, node)
    for layer in range(len(loose)):
        if bits.has(loose[layer], node):
            least = _FAR
            for at in range(start[layer, node], start[layer, node + 1]):
                least = min(least, packing.price[packing.neighbors[at]])
            total += least
            state.now.work += 4 + start[layer, node + 1] - start[layer, node]
    packing.price[node] = min(total, _FAR)
    return float(total)


@subroutine
def pack(
    state: State, packing: Packing, loose: Array, bundles: Bundles, node: int, layer: int, most: int
) -> float:
    """Hold a node in a layer, or bundle its first `most` supports. Return the cost to hit all."""
    packing.now.stamp += 1
    stamp = packing.used[node] = packing.now.stamp
    packing.now.owner, packing.now.layer = node, layer
    first = bundles.first_support[bundles.now.bundles]
    choices, found, paid = _list_choices(state, packing, node, layer), 0, 0.0
    misses = 0
    for choice in range(choices):
        if found >= most and paid * (found + choices - choice) <= found * state.now.budget:
            break
        size = _find_support(state, packing, loose, packing.choices[choice], stamp)
        if size == _NO_SUPPORT:
            misses += packing.used[packing.choices[choice]] != stamp
            if misses >= _MOST_MISSES:
                break
            continue
        end, cheapest = bundles.first_member[first + min(found, most)] + 0, math.inf
        for i in range(size):
            member = packing.support[i]
            if not bits.has(state.fixed, member):
                packing.used[member], cheapest = stamp, min(cheapest, state.cost[member])
                bundles.members[end] = member
                packing.price[member] += _CROWDING
                end += 1
        found, paid = found + 1, paid + cheapest
        if paid > state.now.budget:
            bits.discard(loose[layer], node)
            return paid
        if found <= most:
            bundles.first_member[first + found] = end
    bundles.owner[bundles.now.bundles], bundles.layer[bundles.now.bundles] = node, layer
    bundles.now.bundles += 1
    bundles.first_support[bundles.now.bundles] = first + min(found, most)
    return paid


@inlined
def _list_choices(state: State, packing: Packing, node: int, layer: int) -> int:
    """List a node's cheapest neighbours, cheapest first; return their number."""
    choices, price, count = packing.choices, packing.price, 0
    for at in range(packing.start[layer, node], packing.start[layer, node + 1]):
        neighbor = packing.neighbors[at]
        full = count == len(choices)
        if price[neighbor] >= (price[choices[count - 1]] if full else math.inf):
            continue
        count += not full
        place = count - 1
        while place > 0 and price[choices[place - 1]] > price[neighbor]:
            choices[place] = choices[place - 1]
            place -= 1
        choices[place] = neighbor
        state.now.work += count - place
    state.now.work += 6 + 2 * packing.start[layer, node + 1] - 2 * packing.start[layer, node]
    return count


@inlined
def _find_support(state: State, packing: Packing, loose: Array, first: int, used: int) -> int:
    """List a support from `first` on, without the nodes stamped `used`; return its size."""
    if packing.used[first] == used:
        return _NO_SUPPORT
    now = packing.now
    now.stamp += 1
    stamp = packing.included[first] = now.stamp
    packing.support[0], done, size = first, 0, 1
    while done < size:
        for layer in range(len(loose)):
            node, anchored = packing.support[done] + 0, packing.anchored[layer]
            now.stamp += 1
            # Stamps from `stamp` on mark this support's finished paths, and the newest this one.
            while bits.has(loose[layer], node) and anchored[node] < stamp:
                anchored[node] = now.stamp
                node = _next_step(state, packing, loose, node, layer, used, stamp)
                if node == _NO_SUPPORT:
                    return _NO_SUPPORT
                if node == now.owner:
                    break
                if packing.included[node] != stamp:
                    if size == LARGEST_SUPPORT:
                        return _NO_SUPPORT
                    packing.included[node], packing.support[size] = stamp, node
                    size += 1
        done += 1
    state.now.work += 6 * size
    return size


@inlined
def _next_step(
    state: State, packing: Packing, loose: Array, node: int, layer: int, used: int, support: int
) -> int:
    """Return the owner if it will do, or the cheapest neighbour neither used nor on the path."""
    best, least = _NO_SUPPORT, math.inf
    anchored, path = packing.anchored[layer], packing.now.stamp
    for at in range(packing.start[layer, node], packing.start[layer, node + 1]):
        other = packing.neighbors[at]
        if other == packing.now.owner and layer != packing.now.layer:
            best = other + 0
            break
        price = packing.price[other]
        if packing.included[other] == support:
            ends = anchored[other] >= support or not bits.has(loose[layer], other)
            price = 0.0 if ends else price / 2
        if price < least and packing.used[other] != used and anchored[other] != path:
            best, least = other + 0, price
    state.now.work += 6 + 2 * packing.start[layer, node + 1] - 2 * packing.start[layer, node]
    return best
