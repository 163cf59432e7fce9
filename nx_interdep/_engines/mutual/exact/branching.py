"""The depth-first search: attack a node, or fix it as spared."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.drivers.sharing import PRUNED, SOLVED, UNFINISHED
from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import by_address, inlined, kernel, subroutine
from nx_interdep._engines.mutual.exact.bounding import Bounds, bound
from nx_interdep._engines.mutual.exact.components import GAVE_UP, Flood, find_large, new_flood
from nx_interdep._engines.mutual.exact.state import UNDECIDED, State
from nx_interdep._engines.mutual.exact.subtree import NEVER, NO_ROOT, Subtree
from nx_interdep._engines.mutual.exact.witnesses import cost_of_others


class Survey(NamedTuple):
    """Room to find the large components in."""

    flood: Flood
    unseen: Array
    piece: Array


def new_survey(n: int) -> Survey:
    return Survey(new_flood(n), *np.zeros((2, bits.words_for(n)), np.uint64))


@kernel
def explore(state: State, survey: Survey, bounds: Bounds, subtree: Subtree, work: int) -> int:
    """Search for about `work`. Return UNFINISHED, PRUNED, or SOLVED by `subtree.attack`."""
    state, survey, bounds = by_address(state), by_address(survey), by_address(bounds)
    subtree = by_address(subtree)
    now, levels = state.now, subtree.levels
    stop = now.work + work
    while now.work < stop:
        depth = levels[1]
        _load(state, subtree, depth)
        node = _examine(state, survey, bounds)
        if node == SOLVED or (node == PRUNED and depth == levels[0]):
            return node
        _note(state, subtree, depth)
        if node == PRUNED:
            _backtrack(state, subtree, depth)
            continue
        _keep_learned(state, subtree, depth)
        if node != UNDECIDED:
            subtree.path[depth] = node
            subtree.gone_at[node] = levels[1] = depth + 1
            state.cut[-1] -= state.cut[node]
            _keep_learned(state, subtree, depth + 1)
    return UNFINISHED


@inlined
def _load(state: State, subtree: Subtree, depth: int) -> None:
    now, n = state.now, len(state.cost)
    now.budget = now.total
    for level in range(depth):
        now.budget -= state.cost[subtree.path[level]]
    for word in range(len(state.live)):
        live = fixed = np.uint64(0)
        for node in range(np.uint64(64 * word), np.uint64(min(64 * word + 64, n))):
            live |= np.uint64(subtree.gone_at[node] == NEVER) << (node & np.uint64(63))
            fixed |= np.uint64(subtree.fixed_at[node] != NEVER) << (node & np.uint64(63))
        state.live[word], state.fixed[word] = live, fixed
    now.root, state.cut[-1] = NO_ROOT, 0
    if depth < len(subtree.root):
        now.root = subtree.root[depth]
        bits.assign(state.cut, subtree.cut[depth])
        bits.assign(state.strain, subtree.strain[depth])
        for layer in range(len(state.loose)):
            bits.assign(state.loose[layer], subtree.loose[depth, layer])
    now.work += 50 + 2 * n
    now.patience = now.work + now.state_work


@inlined
def _note(state: State, subtree: Subtree, depth: int) -> None:
    """Mark the nodes that this level has lost or fixed."""
    gone_at, fixed_at = subtree.gone_at, subtree.fixed_at
    for node in range(len(state.cost)):
        gone_at[node] = min(gone_at[node], NEVER if bits.has(state.live, node) else depth)
        fixed_at[node] = min(fixed_at[node], depth if bits.has(state.fixed, node) else NEVER)


@subroutine
def _keep_learned(state: State, subtree: Subtree, depth: int) -> None:
    if depth < len(subtree.root):
        subtree.root[depth] = state.now.root
        bits.assign(subtree.cut[depth], state.cut)
        bits.assign(subtree.strain[depth], state.strain)
        for layer in range(len(state.loose)):
            bits.assign(subtree.loose[depth, layer], state.loose[layer])


@inlined
def _backtrack(state: State, subtree: Subtree, depth: int) -> None:
    """Forget a level, and spare the node that led to it."""
    attacked = subtree.path[depth - 1]
    for node in range(len(subtree.path)):
        if subtree.fixed_at[node] >= depth:
            subtree.fixed_at[node] = NEVER
        if subtree.gone_at[node] == depth:
            subtree.gone_at[node] = NEVER
            # Attacking a node that fell with that one is no better, unless it is cheaper.
            dominated = state.now.dominance and state.cost[node] >= state.cost[attacked]
            if dominated or node == attacked:
                subtree.fixed_at[node] = min(subtree.fixed_at[node], depth - 1)
    subtree.levels[1] = depth - 1


@subroutine
def _examine(state: State, survey: Survey, bounds: Bounds) -> int:
    """Return SOLVED, PRUNED, UNDECIDED, or the free node to branch on."""
    if state.now.budget < 0:  # The subtree comes from a question with a larger one.
        return PRUNED
    components, maybe_more = _keep_large(state, survey)
    if components == 0:
        return UNDECIDED if maybe_more else SOLVED
    # Each large component needs a node of its own.
    if components * state.now.cheapest > state.now.budget:
        return PRUNED
    if components == 1 and not maybe_more:
        return bound(state, survey.flood, bounds) if _list_free(state) else PRUNED
    # The largest gets what the others do not need. A cut is about one, and the next may be another.
    state.now.budget -= cost_of_others(state, survey.flood, bounds.witnesses)
    state.cut[-1] = 0
    node = bound(state, survey.flood, bounds) if _list_free(state) else PRUNED
    state.cut[-1] = 0
    return node


@inlined
def _keep_large(state: State, survey: Survey) -> tuple[int, bool]:
    """Drop the small components from `live`, and note the largest.

    Returns the number of large ones found, and whether patience ran out before all were.
    """
    now, flood, rest, piece = state.now, survey.flood, survey.unseen, survey.piece
    bits.assign(rest, state.live)
    bits.clear(state.live)
    components = now.size = 0
    size = find_large(state, flood, rest, piece)
    while size > 0:
        components += 1
        if size > now.size:
            now.size = size
            bits.assign(state.component, piece)
        bits.subtract(rest, piece)
        bits.unite(state.live, piece)
        now.work += 4 * len(rest)
        size = find_large(state, flood, rest, piece) if now.work <= now.patience else GAVE_UP
    if size == GAVE_UP:
        bits.unite(state.live, rest)
    return components, size == GAVE_UP and bits.count(rest) > now.target


@inlined
def _list_free(state: State) -> int:
    """List the component's free nodes, after fixing those that no attack needs."""
    kept = 0
    for i in range(bits.list_members(state.component, state.fixed, state.free)):
        node = state.free[i]
        too_dear = state.cost[node] > state.now.budget
        if too_dear or (state.now.dominance and _is_dominated(state, node)):
            bits.add(state.fixed, node)
        else:
            state.free[kept] = node
            kept += 1
    state.now.free = kept
    return kept


@inlined
def _is_dominated(state: State, node: int) -> bool:
    """Tell whether, in some layer, the node's only neighbour is free and costs no more.

    Attacking that neighbour instead isolates the node as well, so it is at least as good.
    """
    for layer in range(len(state.bits)):
        degree = neighbor = 0
        for at in range(state.start[node], state.start[node + 1]):
            ones = state.bits[layer, at] & state.component[state.word[at]]
            degree += bits.count_ones(ones)
            if degree > 1:
                break
            if ones:
                neighbor = 64 * state.word[at] + bits.lowest_one(ones)
        cheap = degree == 1 and state.cost[neighbor] <= state.cost[node]
        if cheap and not bits.has(state.fixed, neighbor):
            return True
    return False
