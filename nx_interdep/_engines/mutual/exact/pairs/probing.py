"""Hold the nodes that the budget could cut off, but only by an attack that then falls short.

Hitting many supports of one node takes much of the budget, and does little other harm. If the rest
cannot make up the loss, every attack that reaches the target misses one of them.
"""

from __future__ import annotations

from nx_interdep._engines.drivers.sharing import PRUNED
from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import subroutine
from nx_interdep._engines.mutual.exact.pairs.lookahead import Lookahead, look_ahead
from nx_interdep._engines.mutual.exact.pairs.supports import (
    BUNDLE,
    MOST_SUPPORTS,
    Bundles,
    Packing,
    pack,
)
from nx_interdep._engines.mutual.exact.pairs.weights import Pairs, hit_supports
from nx_interdep._engines.mutual.exact.state import State

# Hubs come first. Once so many have failed, and so many more for each one held, the rest would.
_FIRST_FAILURES, _FAILURES_PER_HOLD = 5, 2


@subroutine
def probe(
    state: State,
    packing: Packing,
    bundles: Bundles,
    pairs: Pairs,
    ahead: Lookahead,
    loss: int,
    work: int,
) -> int:
    """Try the nodes that have more supports than a bundle, with `work` each; count those held."""
    now, count, first = state.now, bundles.now.bundles, bundles.first_support
    held = failed = 0
    for bundle in range(count):
        if failed > _FIRST_FAILURES + _FAILURES_PER_HOLD * held or now.work > now.patience:
            break
        node, layer = bundles.owner[bundle], bundles.layer[bundle]
        degree = packing.start[layer, node + 1] - packing.start[layer, node]
        if degree <= BUNDLE or first[bundle + 1] - first[bundle] < BUNDLE:
            continue
        paid = pack(state, packing, state.loose, bundles, node, layer, MOST_SUPPORTS)
        bundles.now.bundles = count  # The bundle of all its supports serves this probe alone.
        supports = first[count + 1] - first[count]
        if bits.has(state.loose[layer], node) and supports > BUNDLE:
            # The attack has a member of each, whichever. It does no more harm than they all would.
            start, end = bundles.first_member[first[count]], bundles.first_member[first[count + 1]]
            need = loss - supports
            for member in bundles.members[start:end]:
                need -= hit_supports(state, bundles, pairs, member, 1)
            if need > 0 and look_ahead(state, bundles, pairs, ahead, need, paid, work) == PRUNED:
                bits.discard(state.loose[layer], node)
            for member in bundles.members[start:end]:
                hit_supports(state, bundles, pairs, member, -1)
            failed += bits.has(state.loose[layer], node)
        held += not bits.has(state.loose[layer], node)
    return held
