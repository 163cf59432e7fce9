"""Mutually connected components, on bitsets."""

from __future__ import annotations

from nx_interdep._core.arrays import Array
from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import subroutine
from nx_interdep._engines.mutual.exact.state import Search

GAVE_UP = -1


@subroutine
def find_large(search: Search) -> int:
    """Put a large component of `rest` in `piece` and return its size, or return 0.

    Small components met on the way leave `rest`. After one has, it may return GAVE_UP instead.
    """
    now = search.now
    remaining = bits.count(search.rest)
    while remaining > now.target:
        bits.assign(search.piece, search.rest)
        size = narrow(search, bits.first(search.rest), remaining, now.target)
        if size > now.target:
            return size
        # Every step of narrowing keeps whole components, so the piece holds only small ones.
        bits.subtract(search.rest, search.piece)
        remaining -= size
        now.work += 3 * len(search.rest)
        if now.work > now.patience and remaining > now.target:
            return GAVE_UP
    return 0


@subroutine
def narrow(search: Search, seed: int, size: int, give_up: int) -> int:
    """Cut `piece`, of `size` nodes, down to the seed's component or to `give_up` nodes at most."""
    layer = settled = 0
    while settled < len(search.bits) and size > give_up:
        missed = _flood(search, search.bits[layer], seed, size)
        settled = 1 if missed else settled + 1
        size -= missed
        layer = layer + 1 if layer + 1 < len(search.bits) else 0
    return size


@subroutine
def _flood(search: Search, rows: Array, seed: int, size: int) -> int:
    """Drop from `piece` what one layer does not connect to the seed; return how many nodes."""
    start, words, unreached, frontier = search.start, search.word, search.unreached, search.frontier
    bits.assign(unreached, search.piece)
    bits.discard(unreached, seed)
    bits.clear(frontier)
    bits.add(frontier, seed)
    missed, lowest, work = size - 1, seed >> 6, 3 * len(frontier)
    # Hubs have low numbers, so taking the lowest node first reaches everything soonest.
    while missed > 0 and lowest < len(frontier):
        ones = frontier[lowest]
        if not ones:
            lowest, work = lowest + 1, work + (lowest & 1)
            continue
        frontier[lowest] = ones & (ones - bits.ONE)
        node = 64 * lowest + bits.lowest_one(ones)
        work += 2 + start[node + 1] - start[node]
        for at in range(start[node], start[node + 1]):
            word = words[at]
            new = rows[at] & unreached[word]
            unreached[word] ^= new
            frontier[word] |= new
            missed -= bits.count_ones(new)
            lowest = min(lowest, word + 0) if new else lowest
    bits.subtract(search.piece, unreached)
    search.now.work += work
    return missed
