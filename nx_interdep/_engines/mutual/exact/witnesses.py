"""The witness bound, which is strong when the target is small.

A witness is a mutually connected set of more than `target` nodes. That does not depend on the
state, so the latest ones are remembered.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.drivers.sharing import PRUNED
from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import inlined, scalars, subroutine
from nx_interdep._engines.mutual.exact.components import Flood, find_large
from nx_interdep._engines.mutual.exact.state import State

_REMEMBERED = 64


class Witnesses(NamedTuple):
    unpacked: Array
    witness: Array
    needed: Array  # the nodes that are not to be dropped from it
    trial: Array
    found: Array
    candidates: Array
    known: Array  # a ring of the latest of the `now.stored` witnesses
    sizes: Array
    now: Any


def new_witnesses(n: int) -> Witnesses:
    sets, known = (np.zeros((rows, bits.words_for(n)), np.uint64) for rows in (5, _REMEMBERED))
    candidates, sizes = np.zeros(n, np.uint32), np.zeros(_REMEMBERED, np.int64)
    return Witnesses._make([*sets, candidates, known, sizes, scalars(stored=0)])


@inlined
def has_room(state: State) -> bool:
    """Tell whether the component may hold one more witness than the budget can hit."""
    now = state.now
    return bool((now.target + 1) * (now.budget / now.cheapest + 2) <= 1.9 * now.size)


@subroutine
def bound_by_witnesses(state: State, flood: Flood, witnesses: Witnesses) -> int:
    """Return PRUNED, or a free node of the component's smallest witness."""
    bits.assign(witnesses.unpacked, state.component)
    paid, branch = _pack(state, flood, witnesses)
    spare = state.now.budget - paid
    if spare < 0:
        return PRUNED
    # A node in no packed witness is paid for on top of all of them, so it must fit in the spare.
    for i in range(state.now.free):
        node = state.free[i]
        if state.cost[node] > spare and bits.has(witnesses.unpacked, node):
            bits.add(state.fixed, node)
    return branch


@subroutine
def cost_of_others(state: State, flood: Flood, witnesses: Witnesses) -> float:
    """Return a cost that any attack must pay outside the largest component."""
    bits.assign(witnesses.unpacked, state.live)
    bits.subtract(witnesses.unpacked, state.component)
    return _pack(state, flood, witnesses)[0]


@subroutine
def _pack(state: State, flood: Flood, witnesses: Witnesses) -> tuple[float, int]:
    """Return a cost that any attack must pay within `unpacked`, and a node to branch on.

    An attack must hit a free node of every witness. Witnesses that share no free node are paid
    for one by one, each at the price of its cheapest.
    """
    now, candidates = state.now, witnesses.candidates
    paid, fewest, branch = 0.0, len(state.cost) + 1, 0
    while paid <= now.budget and (paid == 0 or now.work < now.patience):
        if not _recall(state, witnesses) and find_witness(state, flood, witnesses) <= 0:
            break
        cheapest, free = math.inf, bits.list_members(witnesses.witness, state.fixed, candidates)
        for i in range(free):
            bits.discard(witnesses.unpacked, candidates[i])
            cheapest = min(cheapest, state.cost[candidates[i]])
        paid += cheapest
        if free < fewest:
            fewest, branch = free, candidates[0] + 0
    return paid, branch


@inlined
def _recall(state: State, witnesses: Witnesses) -> bool:
    """Take the known `witness` in `unpacked` with fewest free nodes; tell if there is one."""
    known, fewest = witnesses.known, len(state.cost) + 1
    rows = min(witnesses.now.stored, _REMEMBERED)
    for i in range(rows):
        outside, free = np.uint64(witnesses.sizes[i] <= state.now.target), 0
        for word in range(known.shape[1]):
            outside |= known[i, word] & ~witnesses.unpacked[word]
            free += bits.count_ones(known[i, word] & ~state.fixed[word])
        if (outside == 0) & (free < fewest):
            fewest = free
            bits.assign(witnesses.witness, known[i])
    state.now.work += rows * known.shape[1] // 2
    return fewest <= len(state.cost)


@inlined
def find_witness(state: State, flood: Flood, witnesses: Witnesses) -> int:
    """Find a small `witness` in `unpacked`, and return its size: 0 or less if there is none."""
    bits.assign(witnesses.trial, witnesses.unpacked)
    size = find_large(state, flood, witnesses.trial, witnesses.witness)
    if size > 0:
        at = witnesses.now.stored % _REMEMBERED
        witnesses.now.stored += 1
        size = witnesses.sizes[at] = _shrink(state, flood, witnesses, size)
        bits.assign(witnesses.known[at], witnesses.witness)
    return size


@subroutine
def _shrink(state: State, flood: Flood, witnesses: Witnesses, size: int) -> int:
    """Drop free nodes from the witness for as long as it stays one; return its new size."""
    now, candidates = state.now, witnesses.candidates
    bits.assign(witnesses.needed, state.fixed)
    batch = size
    while size > now.target + 1 and now.work < now.patience:
        count = bits.list_members(witnesses.witness, witnesses.needed, candidates)
        if count == 0:
            break
        # The least connected go first, in batches that halve whenever one is too much.
        batch = max(1, min(batch, count, (size - now.target + 1) // 2))
        bits.assign(witnesses.trial, witnesses.witness)
        for i in range(count - batch, count):
            bits.discard(witnesses.trial, candidates[i])
        now.work += count
        smaller = find_large(state, flood, witnesses.trial, witnesses.found)
        if smaller > 0:
            size = smaller
            bits.assign(witnesses.witness, witnesses.found)
        elif batch > 1:
            batch //= 2
        else:
            bits.add(witnesses.needed, candidates[count - 1])
    return size
