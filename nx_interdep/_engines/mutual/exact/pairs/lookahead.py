"""Search the weights of nodes and pairs for an attack that may cause the loss needed.

Each pair's weight is split between its two nodes. An attack of b nodes gives each only b - 1
partners, so a node counts for no more than its own weight and its b - 1 best parts. That bounds the
picks to come. Those already made count for just the nodes whose bundles they break.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.drivers.sharing import PRUNED
from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import inlined, subroutine
from nx_interdep._engines.mutual.exact.pairs.supports import Bundles
from nx_interdep._engines.mutual.exact.pairs.weights import Pairs, strike
from nx_interdep._engines.mutual.exact.state import UNDECIDED, State

MOST_PICKS = 16
# Rounding in the weights is far smaller than this, and an excess of one node is far larger.
_TOLERANCE = 1e-4
_MOST_STRAIN = 100.0


class Lookahead(NamedTuple):
    """A node's *strain* grows while it counts for too much, and makes others take its parts."""

    parts: Array  # row b has the sum of each node's b best
    best: Array
    worth: Array  # of each candidate
    # The rest have an item per pick so far.
    candidates: Array
    counts: Array
    picks: Array
    needs: Array
    budgets: Array


def new_lookahead(n: int) -> Lookahead:
    worth, parts = np.zeros(n), np.zeros((MOST_PICKS, n))
    best, needs, budgets = np.zeros((3, MOST_PICKS + 1))
    counts, picks = np.zeros((2, MOST_PICKS + 1), np.int64)
    candidates = np.zeros((MOST_PICKS, n), np.uint32)
    return Lookahead(parts, best, worth, candidates, counts, picks, needs, budgets)


@inlined
def most_picks(state: State, budget: float) -> int:
    """Return a number of nodes that `budget` cannot exceed, or MOST_PICKS + 1."""
    return int(min(budget / state.now.cheapest, MOST_PICKS + 1))


@subroutine
def look_ahead(
    state: State,
    bundles: Bundles,
    pairs: Pairs,
    ahead: Lookahead,
    loss: int,
    paid: float,
    work: int,
) -> int:
    """Seek picks of weight `loss`, with the budget less `paid`. Return PRUNED, or one to try.

    If nothing is paid, it fixes the nodes that no such attack has, and may return UNDECIDED.
    """
    picks, counts, candidates = ahead.picks, ahead.counts, ahead.candidates
    stop, base, refuted = state.now.work + work, int(paid > 0), False
    counts[base] = bits.list_members(state.component, state.fixed, candidates[base])
    depth, ahead.needs[base], ahead.budgets[base] = base, loss - _TOLERANCE, state.now.budget - paid
    while True:
        node = picks[depth] = _pick(state, pairs, ahead, depth)
        if node == PRUNED:
            if depth == base:
                return PRUNED
            depth -= 1
            strike(state, bundles, pairs, picks[depth], -1)
            if depth == 0:
                bits.add(state.fixed, picks[0])
                refuted = True
            continue
        need = ahead.needs[depth] - strike(state, bundles, pairs, node, 1)
        if need <= 0 or state.now.work > stop or depth + 1 == MOST_PICKS:
            break
        depth += 1
        ahead.needs[depth], counts[depth] = need, counts[depth - 1]
        ahead.budgets[depth] = ahead.budgets[depth - 1] - state.cost[node]
        bits.assign(candidates[depth, : counts[depth]], candidates[depth - 1])
    for node in picks[base : depth + 1]:
        strike(state, bundles, pairs, node, -1)
    return UNDECIDED if refuted else int(picks[base])


@subroutine
def split_pairs(state: State, pairs: Pairs, lookahead: Lookahead, loss: int) -> None:
    partners, best = most_picks(state, state.now.budget) - 1, lookahead.best
    strain = state.strain
    for i in range(state.now.free if partners > 0 else 0):
        node = state.free[i]
        for rank in range(partners):
            best[rank] = 0.0
        for at in range(pairs.first[node], pairs.last[node]):
            theirs = strain[pairs.partner[at]]
            _rank(best, partners, pairs.weight[at] * theirs / (theirs + strain[node]))
        for rank in range(partners):
            lookahead.parts[rank + 1, node] = lookahead.parts[rank, node] + best[rank]
        state.now.work += 2 * partners + 3 * pairs.last[node] - 3 * pairs.first[node]
    _adjust_strain(state, pairs, lookahead, loss)


@inlined
def _rank(best: Array, length: int, value: float) -> None:
    """Put `value` among the first `length` of `best`, which fall, if it belongs there."""
    if value > best[length - 1]:
        at = length - 1
        while at > 0 and best[at - 1] < value:
            best[at] = best[at - 1]
            at -= 1
        best[at] = value


@inlined
def _adjust_strain(state: State, pairs: Pairs, lookahead: Lookahead, loss: int) -> None:
    picks, strain = most_picks(state, state.now.budget), state.strain
    parts, best = lookahead.parts[picks - 1], lookahead.best
    for rank in range(picks):
        best[rank] = 0.01
    for i in range(state.now.free):
        _rank(best, picks, pairs.alone[state.free[i]] + parts[state.free[i]])
    fair = min(loss / picks, best[picks - 1])
    for i in range(state.now.free):
        node = state.free[i]
        root = math.sqrt(strain[node])  # The power 3/4 lets old strain fade.
        grown = root * math.sqrt(root) * (pairs.alone[node] + parts[node]) / fair
        strain[node] = min(max(grown, 1.0), _MOST_STRAIN)
    state.now.work += 4 * state.now.free


@inlined
def _pick(state: State, pairs: Pairs, lookahead: Lookahead, depth: int) -> int:
    """Drop the useless candidates, then take out and return the best; or return PRUNED."""
    budget, count = lookahead.budgets[depth], lookahead.counts[depth]
    picks = most_picks(state, budget) if budget > 0 else 0
    if picks == 0:
        return PRUNED
    candidates, parts = lookahead.candidates[depth], lookahead.parts[picks - 1]
    best, worth, least = lookahead.best, lookahead.worth, lookahead.needs[depth]
    bits.clear(best)
    for i in range(count):
        worth[i] = pairs.alone[candidates[i]] + parts[candidates[i]]
        _rank(best, picks, worth[i])
    state.now.work += 12 + 2 * picks + count
    for rank in range(picks - 1):
        least -= best[rank]
    if best[picks - 1] < least:
        return PRUNED
    kept, chosen, most = 0, PRUNED, -1.0
    for i in range(count):
        node = candidates[np.uint64(kept)] = candidates[i]
        is_useful = (worth[i] >= least) & (state.cost[node] <= budget)
        promise = worth[i] if depth else worth[i] * state.strain[node] / state.cost[node]
        if promise > most and is_useful:
            chosen, most = kept, promise
        if depth == 0 and not is_useful:
            bits.add(state.fixed, node)
        kept += is_useful
    state.now.work += count
    if chosen == PRUNED:
        return PRUNED
    node = candidates[chosen]
    candidates[chosen], lookahead.counts[depth] = candidates[kept - 1], kept - 1
    return int(node + 0)
