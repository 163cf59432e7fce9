"""What no attack within the budget can cut off from a fixed root.

A node is *held* in a layer if it always keeps a neighbour there that is mutually connected to the
root, and *loose* if that is not known. A node that is held in every layer is *safe*: it is lost
only if it is attacked. What is held in one state is held in every state below it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import inlined, subroutine
from nx_interdep._engines.mutual.exact.components import Flood, narrow
from nx_interdep._engines.mutual.exact.state import State
from nx_interdep._engines.mutual.exact.subtree import KEPT_LEVELS

NO_ROOT = -1
_MOST_SWEEPS = 4


class Safety(NamedTuple):
    roots: Array  # per level
    loose: Array  # a set per level and layer
    safe: Array
    core: Array
    at_risk: Array


def new_safety(n: int, layers: int) -> Safety:
    width = bits.words_for(n)
    loose = np.zeros((KEPT_LEVELS + 1, layers, width), np.uint64)
    safe, core = np.zeros((2, width), np.uint64)
    return Safety(np.full(KEPT_LEVELS + 1, NO_ROOT), loose, safe, core, np.zeros(n, np.uint32))


@inlined
def hand_down_safety(safety: Safety, level: int) -> None:
    safety.roots[level + 1] = safety.roots[level]
    for layer in range(safety.loose.shape[1]):
        bits.assign(safety.loose[level + 1, layer], safety.loose[level, layer])


@inlined
def keep_root(state: State, safety: Safety) -> int:
    """Return this level's root. If it has none left, start again from the component's first hub."""
    level = state.now.level
    if safety.roots[level] == NO_ROOT or not bits.has(state.component, safety.roots[level]):
        safety.roots[level] = bits.first(state.component)
        for layer in range(len(state.bits)):
            bits.assign(safety.loose[level, layer], state.component)
    return int(safety.roots[level])


@subroutine
def find_safe(state: State, flood: Flood, safety: Safety) -> None:
    """Narrow down this level's `loose` sets. Its root must be fixed."""
    level, core = state.now.level, safety.core
    loose = safety.loose[level]
    # The fixed nodes that are mutually connected to the root by themselves stay so.
    for word in range(len(core)):
        core[word] = state.component[word] & state.fixed[word]
    narrow(state, flood, core, safety.roots[level], bits.count(core), 1)
    for layer in range(len(loose)):
        for word in range(len(core)):
            loose[layer, word] &= state.component[word] & ~core[word]
    spread_safety(state, safety, loose)


@subroutine
def spread_safety(state: State, safety: Safety, loose: Array) -> None:
    """Set `safe`, after holding the nodes that have a fixed safe neighbour or many free ones."""
    bits.assign(safety.safe, state.component)
    for layer in range(len(loose)):
        bits.subtract(safety.safe, loose[layer])
    for _ in range(_MOST_SWEEPS):
        if not _sweep(state, safety, loose):
            return


@inlined
def _sweep(state: State, safety: Safety, loose: Array) -> bool:
    """Make safe the nodes that keep a safe neighbour in every layer; tell if there were any."""
    most_attacked = state.now.budget / state.now.cheapest
    spread = False
    for i in range(bits.list_members(state.component, safety.safe, safety.at_risk)):
        node = safety.at_risk[i]
        held = 0
        state.now.work += 4 + 2 * state.start[node + 1] - 2 * state.start[node]
        for layer in range(len(loose)):
            # A fixed neighbour is never attacked, and nor are more than the budget can buy.
            friends, holds = 0, not bits.has(loose[layer], node)
            for at in range(state.start[node], state.start[node if holds else node + 1]):
                safe = state.bits[layer, at] & safety.safe[state.word[at]]
                friends += bits.count_ones(safe)
                holds |= bool(safe & state.fixed[state.word[at]])
            if holds or friends > most_attacked:
                bits.discard(loose[layer], node)
                held += 1
        if held == len(loose):
            bits.add(safety.safe, node)
            spread = True
    return spread
