"""The witness bound, which is strong when the target is small.

A witness is a mutually connected set of more than `target` nodes.
"""

from __future__ import annotations

import math

from nx_interdep._engines.drivers.sharing import PRUNED
from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import subroutine
from nx_interdep._engines.mutual.exact.components import find_large
from nx_interdep._engines.mutual.exact.state import Search


@subroutine
def bound_by_witnesses(search: Search) -> int:
    """Return PRUNED, or a free node of the component's smallest witness."""
    bits.assign(search.unpacked, search.component)
    spare = search.now.budget - pack(search, search.now.budget)
    if spare < 0:
        return PRUNED
    # A node in no packed witness is paid for on top of all of them, so it must fit in the spare.
    for i in range(search.now.free):
        node = search.free[i]
        if search.cost[node] > spare and bits.has(search.unpacked, node):
            bits.add(search.fixed, node)
    return int(search.now.branch)


@subroutine
def pack(search: Search, budget: float) -> float:
    """Return a cost that any attack must pay within `unpacked`; stop once it passes `budget`.

    An attack must hit a free node of every witness. Witnesses that share no free node are paid
    for one by one, each at the price of its cheapest. Their free nodes leave `unpacked`.
    """
    paid, fewest = 0.0, len(search.cost) + 1
    while paid <= budget and (paid == 0 or search.now.work < search.now.patience):
        bits.assign(search.rest, search.unpacked)
        size = find_large(search)
        if size <= 0:
            break
        _shrink(search, size)
        free = bits.spell(search.witness, search.fixed, search.candidates)
        cheapest = math.inf
        for i in range(free):
            cheapest = min(cheapest, search.cost[search.candidates[i]])
            bits.discard(search.unpacked, search.candidates[i])
        paid += cheapest
        if free < fewest:
            fewest, search.now.branch = free, search.candidates[0]
            search.now.witness_size = bits.count(search.witness)
    return paid


@subroutine
def _shrink(search: Search, size: int) -> None:
    """Make `piece` the witness, then drop its free nodes for as long as it stays one."""
    now = search.now
    bits.assign(search.witness, search.piece)
    bits.assign(search.needed, search.fixed)
    batch = size
    while size > now.target + 1 and now.work < now.patience:
        count = bits.spell(search.witness, search.needed, search.candidates)
        if count == 0:
            return
        # The least connected go first, in batches that halve whenever one is too much.
        batch = max(1, min(batch, count, (size - now.target + 1) // 2))
        bits.assign(search.rest, search.witness)
        for i in range(count - batch, count):
            bits.discard(search.rest, search.candidates[i])
        now.work += count
        smaller = find_large(search)
        if smaller > 0:
            size = smaller
            bits.assign(search.witness, search.piece)
        elif batch > 1:
            batch //= 2
        else:
            bits.add(search.needed, search.candidates[count - 1])
