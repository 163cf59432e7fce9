"""The steps in order: find anchors if need be, bundle supports, weigh pairs, look ahead, probe."""

from __future__ import annotations

from typing import NamedTuple

from nx_interdep._core.mutual.layers import Adjacency
from nx_interdep._engines.drivers.sharing import PRUNED
from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import subroutine
from nx_interdep._engines.mutual.exact.components import Flood
from nx_interdep._engines.mutual.exact.pairs.anchors import Anchors, find_anchors, new_anchors
from nx_interdep._engines.mutual.exact.pairs.lookahead import (
    MOST_PICKS,
    Lookahead,
    look_ahead,
    most_picks,
    new_lookahead,
    split_pairs,
)
from nx_interdep._engines.mutual.exact.pairs.probing import probe
from nx_interdep._engines.mutual.exact.pairs.supports import (
    BUNDLE,
    Bundles,
    Packing,
    bundle_up,
    new_bundles,
    new_packing,
)
from nx_interdep._engines.mutual.exact.pairs.weights import Pairs, new_pairs, weigh_pairs
from nx_interdep._engines.mutual.exact.safety import Safety, find_safe
from nx_interdep._engines.mutual.exact.state import State

NOT_APPLICABLE = -4

# Anchors are sought while less than this share of the component is safe.
_FEW_SAFE = 0.1
# Unsupported nodes count as lost. The bound gives up if they make more than this share of the loss.
_MOST_UNSUPPORTED = 1 / 3
# Work for looking ahead and for each probe, for each unit that the weights took.
_LOOKING_SHARE, _PROBING_SHARE = 3, 0.25
# A state is bundled again if probes hold this share of the bundles.
_MANY_HELD = 0.1


class PairBound(NamedTuple):
    packing: Packing
    bundles: Bundles
    anchors: Anchors
    pairs: Pairs
    lookahead: Lookahead


def new_pair_bound(adjacency: Adjacency) -> PairBound:
    layers, n = len(adjacency.start), adjacency.start.shape[1] - 1
    bundles = new_bundles(n, layers)
    anchors, pairs = new_anchors(n, layers), new_pairs(n, bundles)
    return PairBound(new_packing(adjacency), bundles, anchors, pairs, new_lookahead(n))


@subroutine
def bound_by_pairs(state: State, flood: Flood, safety: Safety, bound: PairBound) -> int:
    """Return PRUNED, UNDECIDED, NOT_APPLICABLE, or the node to try."""
    now, packing, bundles = state.now, bound.packing, bound.bundles
    if most_picks(state, now.budget) > MOST_PICKS:
        return NOT_APPLICABLE
    pairs, ahead, verdict = bound.pairs, bound.lookahead, NOT_APPLICABLE
    enough = _MOST_UNSUPPORTED * (now.size - now.target)
    find_safe(state, flood, safety)
    if bits.count(safety.safe) < _FEW_SAFE * now.size:
        find_anchors(state, safety, packing, bundles, bound.anchors, enough)
    before = now.work
    while bundle_up(state, packing, state.loose, bundles, enough):
        if not weigh_pairs(state, bundles, pairs):
            break
        weighing, loss = now.work - before, now.size - now.target - bits.count(bundles.unsupported)
        split_pairs(state, pairs, ahead, loss)
        work = min(_LOOKING_SHARE * weighing, now.patience - now.work)
        verdict = look_ahead(state, bundles, pairs, ahead, loss, 0.0, work)
        if verdict == PRUNED or most_picks(state, now.budget) <= BUNDLE:
            break
        held = probe(state, packing, bundles, pairs, ahead, loss, int(_PROBING_SHARE * weighing))
        if held <= _MANY_HELD * bundles.now.bundles:
            break
        find_safe(state, flood, safety)
        before = now.work
    return verdict
