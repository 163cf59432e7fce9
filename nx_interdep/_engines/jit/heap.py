"""A binary heap of integers, least first, in an array whose item 0 is its length."""

from __future__ import annotations

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit.compiling import inlined

_NODE_BITS = 27
HIGHEST_PRICE = 2**35


@inlined
def keyed(price: int, node: int) -> int:
    """Return a key that sorts by a price of less than twice HIGHEST_PRICE, and then by node."""
    return price << _NODE_BITS | node


@inlined
def node_of(key: int) -> int:
    return key & (1 << _NODE_BITS) - 1


@inlined
def price_of(key: int) -> int:
    return key >> _NODE_BITS


@inlined
def push(heap: Array, key: int) -> None:
    heap[0] += 1
    at = heap[0]
    while at > 1 and heap[at >> 1] > key:
        heap[at] = heap[at >> 1]
        at >>= 1
    heap[at] = key


@inlined
def pop(heap: Array) -> int:
    top, last, length = heap[1], heap[heap[0]], heap[0] - 1
    heap[0] = length
    at = 1
    while 2 * at <= length:
        below = 2 * at + (heap[2 * at + 1] < heap[2 * at])
        if heap[below] >= last:
            break
        heap[at] = heap[below]
        at = below
    heap[at] = last
    return int(top)
