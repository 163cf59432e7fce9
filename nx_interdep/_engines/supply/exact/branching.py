"""The depth-first search."""

from __future__ import annotations

from nx_interdep._engines.drivers.sharing import PRUNED, SOLVED, UNFINISHED
from nx_interdep._engines.jit.compiling import by_address, inlined, kernel
from nx_interdep._engines.jit.knapsack import best_buy
from nx_interdep._engines.supply.exact.forest import Forest
from nx_interdep._engines.supply.exact.mixture import (
    REFUTED,
    STALLED,
    Mixture,
    tighten,
)
from nx_interdep._engines.supply.exact.packing import Packing, trust_sturdy
from nx_interdep._engines.supply.exact.state import State, find_safe, load
from nx_interdep._engines.supply.exact.subtree import TESTED, Subtree, backtrack, cut_row, descend
from nx_interdep._engines.supply.live import Live

# Work after which one state's bounds settle for what they have, so that a slice stays short.
_PATIENCE = 10_000_000


@kernel
def explore(
    live: Live,
    state: State,
    forest: Forest,
    mixture: Mixture,
    packing: Packing,
    subtree: Subtree,
    work: int,
) -> int:
    """Search for about `work`. Return UNFINISHED, PRUNED, or SOLVED by `subtree.attack`."""
    live, state, subtree = by_address(live), by_address(state), by_address(subtree)
    forest, mixture, packing = by_address(forest), by_address(mixture), by_address(packing)
    stop = live.now.work + work
    while live.now.work < stop:
        verdict = _examine(live, state, subtree, forest, mixture, packing)
        if verdict == SOLVED or (verdict == PRUNED and subtree.levels[1] == subtree.levels[0]):
            return verdict
        if verdict == PRUNED:
            backtrack(subtree)
    return UNFINISHED


@inlined
def _examine(
    live: Live, state: State, subtree: Subtree, forest: Forest, mixture: Mixture, packing: Packing
) -> int:
    """Return SOLVED or PRUNED, or else learn something of the deepest level or branch from it."""
    now, depth = state.now, subtree.levels[1]
    load(live, state, subtree)
    now.patience = live.now.work + _PATIENCE + 100 * now.at_risk
    if now.served <= now.target + now.tolerance:
        return SOLVED
    if now.budget < now.cheapest:
        return PRUNED
    find_safe(live, state, subtree)
    progress = tighten(live, state, subtree, forest, mixture) if now.free > 0 else REFUTED
    if progress != STALLED:
        return PRUNED if progress == REFUTED else UNFINISHED
    if subtree.stage[depth] != TESTED and now.budget >= 2 * now.cheapest:
        subtree.stage[depth], now.patience = TESTED, live.now.work + _PATIENCE
        if trust_sturdy(live, state, subtree, packing, forest.order):
            return UNFINISHED
    descend(subtree, best_buy(state.free, now.free, subtree.cuts[cut_row(subtree)], state.cost))
    return UNFINISHED
