"""The depth-first search: attack a node, or fix it as spared."""

from __future__ import annotations

from nx_interdep._core.arrays import Array
from nx_interdep._engines.drivers.sharing import PRUNED, SOLVED, UNFINISHED
from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import by_address, inlined, kernel, subroutine
from nx_interdep._engines.mutual.exact.components import GAVE_UP, find_large
from nx_interdep._engines.mutual.exact.damage import bound_by_trees
from nx_interdep._engines.mutual.exact.state import CUT_LEVELS, NEVER, Search, Subtree
from nx_interdep._engines.mutual.exact.witnesses import bound_by_witnesses, pack

# What `_examine` returns when it has only dropped some small components, and must look again.
_UNDECIDED = -3


@kernel
def explore(search: Search, subtree: Subtree, work: int) -> int:
    """Search for about `work`. Return UNFINISHED, PRUNED, or SOLVED by `subtree.attack`."""
    search, subtree = by_address(search), by_address(subtree)
    now, levels = search.now, subtree.levels
    stop = now.work + work
    while now.work < stop:
        depth = levels[1]
        _load(search, subtree, depth)
        cut = search.cuts[min(depth, CUT_LEVELS)]
        if depth >= CUT_LEVELS:
            cut[-1] = 0
        node = _examine(search, cut)
        if node == SOLVED or (node == PRUNED and depth == levels[0]):
            return node
        if node == PRUNED:
            _backtrack(subtree, depth)
            continue
        _note(search, subtree, depth)
        if node != _UNDECIDED:
            _descend(search, subtree, depth, node)
    return UNFINISHED


@inlined
def _load(search: Search, subtree: Subtree, depth: int) -> None:
    now = search.now
    now.budget = now.total
    for level in range(depth):
        now.budget -= search.cost[subtree.path[level]]
    bits.clear(search.live)
    bits.clear(search.fixed)
    for node in range(len(search.cost)):
        if subtree.gone_at[node] == NEVER:
            bits.add(search.live, node)
        if subtree.fixed_at[node] != NEVER:
            bits.add(search.fixed, node)
    now.states += 1
    now.work += 50 + 4 * len(search.cost)
    now.patience = now.work + now.state_work


@inlined
def _note(search: Search, subtree: Subtree, depth: int) -> None:
    """Keep what this level has learned."""
    for other in range(len(search.cost)):
        if not bits.has(search.live, other):
            subtree.gone_at[other] = min(subtree.gone_at[other], depth)
        if bits.has(search.fixed, other):
            subtree.fixed_at[other] = min(subtree.fixed_at[other], depth)


@inlined
def _descend(search: Search, subtree: Subtree, depth: int, node: int) -> None:
    subtree.path[depth] = node
    subtree.gone_at[node] = subtree.levels[1] = depth + 1
    if depth < CUT_LEVELS:
        cuts = search.cuts
        for other in range(len(search.cost)):
            cuts[depth + 1, other] = cuts[depth, other]
        cuts[depth + 1, -1] = cuts[depth, -1] - cuts[depth, node]


@inlined
def _backtrack(subtree: Subtree, depth: int) -> None:
    """Forget a level, and spare the node that led to it."""
    for node in range(len(subtree.path)):
        if subtree.gone_at[node] >= depth:
            subtree.gone_at[node] = NEVER
        if subtree.fixed_at[node] >= depth:
            subtree.fixed_at[node] = NEVER
    subtree.fixed_at[subtree.path[depth - 1]] = subtree.levels[1] = depth - 1


@subroutine
def _examine(search: Search, cut: Array) -> int:
    """Return SOLVED, PRUNED, _UNDECIDED, or the free node to branch on."""
    now = search.now
    components, maybe_more = _keep_large(search)
    if components == 0:
        return _UNDECIDED if maybe_more else SOLVED
    several = components > 1 or maybe_more
    # Each large component needs a node of its own.
    if components * now.cheapest > now.budget:
        return PRUNED
    if several:
        # What the other components must cost is not there to spend on the largest.
        bits.assign(search.unpacked, search.live)
        bits.subtract(search.unpacked, search.component)
        now.budget -= pack(search, now.budget)
        cut[-1] = 0
    if _list_free(search) == 0:
        return PRUNED
    # Witnesses can prune only if there is room for one more than the budget can hit.
    # Where the layers have little in common, even the smallest is far above the target.
    roomy = max(now.target + 1, now.witness_size / 3) * (now.budget / now.cheapest + 1) <= now.size
    by_trees = now.trees and not (roomy and now.witnesses)
    node = bound_by_trees(search, cut) if by_trees else bound_by_witnesses(search)
    if several:
        cut[-1] = 0  # A cut speaks of one component, and the next state may turn to another.
    return node


@inlined
def _keep_large(search: Search) -> tuple[int, bool]:
    """Drop the small components from `live`, and note the largest.

    Returns the number of large ones found, and whether patience ran out before all were.
    """
    now = search.now
    bits.assign(search.rest, search.live)
    bits.clear(search.live)
    components = now.size = 0
    size = find_large(search)
    while size > 0:
        components += 1
        if size > now.size:
            now.size = size
            bits.assign(search.component, search.piece)
        bits.subtract(search.rest, search.piece)
        bits.unite(search.live, search.piece)
        now.work += 4 * len(search.rest)
        size = find_large(search) if now.work <= now.patience else GAVE_UP
    if size == GAVE_UP:
        bits.unite(search.live, search.rest)
    return components, size == GAVE_UP and bits.count(search.rest) > now.target


@inlined
def _list_free(search: Search) -> int:
    """List the component's free nodes, after fixing those that no attack needs."""
    kept = 0
    for i in range(bits.spell(search.component, search.fixed, search.free)):
        node = search.free[i]
        if search.cost[node] > search.now.budget or _is_dominated(search, node):
            bits.add(search.fixed, node)
        else:
            search.free[kept] = node
            kept += 1
    search.now.free = kept
    return kept


@inlined
def _is_dominated(search: Search, node: int) -> bool:
    """Tell whether, in some layer, the node's only neighbour is free and costs no more.

    Attacking that neighbour instead isolates the node as well, so it is at least as good.
    """
    for layer in range(len(search.bits)):
        degree = neighbor = 0
        for at in range(search.start[node], search.start[node + 1]):
            ones = search.bits[layer, at] & search.component[search.word[at]]
            degree += bits.count_ones(ones)
            if degree > 1:
                break
            if ones:
                neighbor = 64 * search.word[at] + bits.lowest_one(ones)
        cheap = degree == 1 and search.cost[neighbor] <= search.cost[node]
        if cheap and not bits.has(search.fixed, neighbor):
            return True
    return False
