"""A safe core for layers that have little in common, where safety does not spread from one root.

Suppose that several fixed hubs, the *anchors*, all stay mutually connected, and see what is held
then. If that alone gives each anchor, in each layer, more paths to the earlier ones than the budget
can hit, the supposition is true: whatever the attack, all that hangs on the anchors is connected in
every layer. Anchors that fall short are dropped, and the rest are tried again.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import inlined, subroutine
from nx_interdep._engines.mutual.exact.pairs.supports import (
    BUNDLE,
    Bundles,
    Packing,
    bundle_up,
    pack,
    set_prices,
)
from nx_interdep._engines.mutual.exact.safety import Safety, spread_safety
from nx_interdep._engines.mutual.exact.state import State

_MOST_TRIES = 6
# Few nodes link up whose neighbours cost less than this many budgets, a fixed one counting as one.
_STURDY = 1.3


class Anchors(NamedTuple):
    nodes: Array
    supposed: Array  # the loose nodes in each layer, if the anchors are safe
    trial: Array  # the same, but in one layer only the anchors that are linked up are held


def new_anchors(n: int, layers: int) -> Anchors:
    supposed, trial = np.zeros((2, layers, bits.words_for(n)), np.uint64)
    return Anchors(np.zeros(n, np.uint32), supposed, trial)


@subroutine
def find_anchors(
    state: State,
    safety: Safety,
    packing: Packing,
    bundles: Bundles,
    anchors: Anchors,
    enough: float,
) -> None:
    """Give this level a new root and new loose sets, if there are anchors to be found."""
    count, supposed = _list_anchors(state, packing, anchors.nodes), anchors.supposed
    for _ in range(_MOST_TRIES):
        if count < 2:
            return
        for layer in range(len(supposed)):
            bits.assign(supposed[layer], state.component)
            for i in range(count):
                bits.discard(supposed[layer], anchors.nodes[i])
        spread_safety(state, safety, supposed)
        if not bundle_up(state, packing, supposed, bundles, enough):
            return
        before = count
        for layer in range(len(supposed)):
            count = _link_up(state, packing, bundles, anchors, count, layer)
        if count == before:
            state.now.root = anchors.nodes[0]
            for layer in range(len(supposed)):
                bits.assign(state.loose[layer], supposed[layer])
            return


@inlined
def _list_anchors(state: State, packing: Packing, nodes: Array) -> int:
    """List the fixed nodes that are worth trying; return their number."""
    count = 0
    for i in range(bits.list_all(state.fixed, nodes)):
        node = nodes[i]
        sturdy = bits.has(state.component, node)
        for layer in range(len(packing.start)):
            around = 0.0
            for at in range(packing.start[layer, node], packing.start[layer, node + 1]):
                other = packing.neighbors[at]
                if bits.has(state.component, other):
                    around += (
                        state.now.budget if bits.has(state.fixed, other) else state.cost[other]
                    )
                state.now.work += 2
            sturdy &= around > _STURDY * state.now.budget
        nodes[count] = node
        count += sturdy
    return count


@inlined
def _link_up(
    state: State,
    packing: Packing,
    bundles: Bundles,
    anchors: Anchors,
    count: int,
    layer: int,
) -> int:
    """Keep the anchors that stay connected in a layer to its best one; return their number."""
    nodes, trial, start = anchors.nodes, anchors.trial, packing.start[layer]
    for other in range(len(trial)):
        bits.assign(trial[other], state.component if other == layer else anchors.supposed[other])
    best = nodes[0]
    for node in nodes[:count]:
        if start[node + 1] - start[node] > start[best + 1] - start[best]:
            best = node
    bits.discard(trial[layer], best)
    linked, before = 1, 0
    while before < linked < count:
        before = linked
        set_prices(state, packing, trial)
        for node in nodes[:count]:
            if bits.has(trial[layer], node) and state.now.work < state.now.patience:
                bundles.now.bundles = 0
                pack(state, packing, trial, bundles, node, layer, BUNDLE)
                linked += not bits.has(trial[layer], node)
    kept = 0
    for i in range(count):
        nodes[kept] = nodes[i]
        kept += not bits.has(trial[layer], nodes[i])
    return kept
