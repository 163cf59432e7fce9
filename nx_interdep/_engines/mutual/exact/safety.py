"""What no attack that reaches the target within the budget can cut off from a fixed root.

A node is *held* in a layer if it is never lost for want of a connection there, and *loose* if that
is not known. A node that is held in every layer is *safe*: it is lost only if it is attacked. What
is held in one state is held in every state below it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import inlined, subroutine
from nx_interdep._engines.mutual.exact.components import Flood, keep_reached
from nx_interdep._engines.mutual.exact.state import State
from nx_interdep._engines.mutual.exact.subtree import NO_ROOT


class Safety(NamedTuple):
    safe: Array
    core: Array
    at_risk: Array


def new_safety(n: int) -> Safety:
    safe, core = np.zeros((2, bits.words_for(n)), np.uint64)
    return Safety(safe, core, np.zeros(n, np.uint32))


@inlined
def keep_root(state: State) -> int:
    """Return the root. If there is none left, start again from the component's first hub."""
    now = state.now
    if now.root == NO_ROOT or not bits.has(state.component, now.root):
        now.root = bits.first(state.component)
        for layer in range(len(state.loose)):
            bits.assign(state.loose[layer], state.component)
            bits.discard(state.loose[layer], now.root)
    return int(now.root)


@subroutine
def find_safe(state: State, flood: Flood, safety: Safety) -> None:
    """Narrow down the `loose` sets. The root must be fixed."""
    core, loose = safety.core, state.loose
    for layer in range(len(loose)):
        for word in range(len(core)):
            loose[layer, word] &= state.component[word]
    spread_safety(state, safety, loose)
    # Fixed nodes are safe if in every layer they connect each other to some that are held there.
    for word in range(len(core)):
        core[word] = state.component[word] & state.fixed[word] & ~safety.safe[word]
    size, layer, settled = bits.count(core), 0, 0
    while settled < len(loose) and size > 0:
        bits.assign(flood.frontier, core)
        bits.subtract(flood.frontier, loose[layer])
        missed = keep_reached(state, flood, core, layer, size)
        size, settled, layer = size - missed, 1 if missed else settled + 1, (layer + 1) % len(loose)
    if size > 0:
        for layer in range(len(loose)):
            bits.subtract(loose[layer], core)
        spread_safety(state, safety, loose)


@subroutine
def spread_safety(state: State, safety: Safety, loose: Array) -> None:
    """Set `safe`, after holding the nodes that have a fixed safe neighbour."""
    bits.assign(safety.safe, state.component)
    for layer in range(len(loose)):
        bits.subtract(safety.safe, loose[layer])
    for i in range(bits.list_members(state.component, safety.safe, safety.at_risk)):
        node = safety.at_risk[i]
        held = 0
        state.now.work += 4 + 2 * state.start[node + 1] - 2 * state.start[node]
        for layer in range(len(loose)):
            holds = not bits.has(loose[layer], node)
            for at in range(state.start[node], state.start[node if holds else node + 1]):
                word = state.word[at]
                holds |= bool(state.bits[layer, at] & safety.safe[word] & state.fixed[word])
            if holds:
                bits.discard(loose[layer], node)
                held += 1
        if held == len(loose):
            bits.add(safety.safe, node)
