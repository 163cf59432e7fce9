"""Mutually connected components, on bitsets."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import subroutine
from nx_interdep._engines.mutual.exact.state import State

GAVE_UP = -1


class Flood(NamedTuple):
    unreached: Array
    frontier: Array


def new_flood(n: int) -> Flood:
    return Flood(*np.zeros((2, bits.words_for(n)), np.uint64))


@subroutine
def find_large(state: State, flood: Flood, among: Array, found: Array) -> int:
    """Put a large component of `among` in `found` and return its size, or return 0.

    Small components met on the way leave `among`. After one has, it may return GAVE_UP instead.
    """
    now = state.now
    remaining = bits.count(among)
    while remaining > now.target:
        bits.assign(found, among)
        size = narrow(state, flood, found, bits.first(among), remaining, now.target)
        if size > now.target:
            return size
        # Every step of narrowing keeps whole components, so the piece holds only small ones.
        bits.subtract(among, found)
        remaining -= size
        now.work += 3 * len(among)
        if now.work > now.patience and remaining > now.target:
            return GAVE_UP
    return 0


@subroutine
def narrow(state: State, flood: Flood, piece: Array, seed: int, size: int, give_up: int) -> int:
    """Cut `piece`, of `size` nodes, down to the seed's component or to `give_up` nodes at most."""
    layer = settled = 0
    while settled < len(state.bits) and size > give_up:
        missed = _flood(state, flood, piece, layer, seed, size)
        settled = 1 if missed else settled + 1
        size -= missed
        layer = layer + 1 if layer + 1 < len(state.bits) else 0
    return size


@subroutine
def _flood(state: State, flood: Flood, piece: Array, layer: int, seed: int, size: int) -> int:
    """Drop from `piece` what one layer does not connect to the seed; return how many nodes."""
    start, words, rows = state.start, state.word, state.bits[layer]
    unreached, frontier = flood.unreached, flood.frontier
    bits.assign(unreached, piece)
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
    bits.subtract(piece, unreached)
    state.now.work += work
    return missed
