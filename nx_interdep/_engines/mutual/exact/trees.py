"""Spanning trees of a component, one per layer, grown so that few nodes depend on any free one.

The trees hang from *safe* nodes, which no attack within the budget can cut off from the root.
"""

from __future__ import annotations

from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import inlined, subroutine
from nx_interdep._engines.jit.heap import HIGHEST_PRICE, keyed, node_of, pop, push
from nx_interdep._engines.mutual.exact.components import narrow
from nx_interdep._engines.mutual.exact.state import Search

_READY, _PARTLY_READY = 0, 1
_MOST_SWEEPS = 4


@subroutine
def find_safe(search: Search, root: int) -> None:
    """Set `safe`, and per layer the nodes `outside` that still need a parent there."""
    # The fixed nodes that are mutually connected to the root by themselves stay so.
    for word in range(len(search.piece)):
        search.piece[word] = search.component[word] & search.fixed[word]
    narrow(search, root, bits.count(search.piece), 1)
    bits.assign(search.safe, search.piece)
    for layer in range(len(search.bits)):
        bits.assign(search.outside[layer], search.component)
        bits.subtract(search.outside[layer], search.safe)
    for _ in range(_MOST_SWEEPS):
        if not _spread_safety(search):
            return


@subroutine
def _spread_safety(search: Search) -> bool:
    """Make safe the nodes that keep a safe neighbour in every layer; tell if there were any."""
    most_attacked = search.now.budget / search.now.cheapest
    spread = False
    for i in range(bits.spell(search.component, search.safe, search.queue)):
        node = search.queue[i]
        held = 0
        search.now.work += 4 + 2 * search.start[node + 1] - 2 * search.start[node]
        for layer in range(len(search.bits)):
            # A fixed neighbour is never attacked, and nor are more than the budget can buy.
            friends, a_fixed_one = 0, False
            for at in range(search.start[node], search.start[node + 1]):
                safe = search.bits[layer, at] & search.safe[search.word[at]]
                friends += bits.count_ones(safe)
                a_fixed_one |= bool(safe & search.fixed[search.word[at]])
            if a_fixed_one or friends > most_attacked:
                bits.discard(search.outside[layer], node)
                held += 1
        if held == len(search.bits):
            bits.add(search.safe, node)
            spread = True
    return spread


@subroutine
def grow_trees(search: Search) -> None:
    """Give a parent to every node in each layer where it is `outside`.

    All layers grow together, cheapest node first, as in Dijkstra's method. A node that is placed
    in every layer goes before any that is not, which keeps the layers' ancestors the same.
    """
    heaps = search.heaps
    wanted = _plant(search)
    while wanted > 0:
        node = node_of(pop(heaps[_READY if heaps[_READY, 0] > 0 else _PARTLY_READY]))
        for layer in range(len(search.bits)):
            if bits.has(search.waiting[layer], node) and not bits.has(search.outside[layer], node):
                wanted -= _adopt_neighbors(search, layer, node)


@inlined
def _plant(search: Search) -> int:
    """Queue the nodes that need no parent in some layer; return how many parents are wanted."""
    layers, wanted = len(search.bits), 0
    search.heaps[_READY, 0] = search.heaps[_PARTLY_READY, 0] = 0
    for layer in range(layers):
        bits.assign(search.waiting[layer], search.component)
    for i in range(search.now.size):
        node = search.queue[i]
        missing = 0
        for layer in range(layers):
            search.parent[layer, node] = node
            missing += bits.has(search.outside[layer], node)
        search.missing[node], search.price[node] = missing, 0
        wanted += missing
        if missing < layers:
            _offer(search, node)
    return wanted


@inlined
def _adopt_neighbors(search: Search, layer: int, node: int) -> int:
    """Make `node` the parent of its neighbours that are outside a layer's tree; count them."""
    bits.discard(search.waiting[layer], node)
    price, adopted = search.price[node] + search.weight[node], 0
    for at in range(search.start[node], search.start[node + 1]):
        word = search.word[at]
        new = search.bits[layer, at] & search.outside[layer, word]
        if not new:
            continue
        search.outside[layer, word] ^= new
        # One parent for all layers is best. A node with no child yet can change parents freely.
        whole = new if search.missing[node] == 0 else new ^ new
        for other in range(len(search.bits)):
            whole &= search.bits[other, at] & search.waiting[other, word]
        while new:
            child = 64 * word + bits.lowest_one(new)
            new &= new - bits.ONE
            adopted += 1
            search.missing[child] -= 1
            search.parent[layer, child] = node
            old = search.price[child]
            if whole & bits.bit(child):
                old = 0
                for other in range(len(search.bits)):
                    if search.parent[other, child] != child:
                        search.parent[other, child] = node
            # Two parents share some ancestors, so the cheaper counts by half.
            search.price[child] = min(max(price, old) + min(price, old) // 2, HIGHEST_PRICE)
            _offer(search, child)
    search.now.work += 10 + 12 * adopted + search.start[node + 1] - search.start[node]
    return adopted


@inlined
def _offer(search: Search, node: int) -> None:
    heap = search.heaps[_PARTLY_READY if search.missing[node] else _READY]
    push(heap, keyed(search.price[node] + search.weight[node], node))
