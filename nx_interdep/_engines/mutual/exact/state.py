"""One state of the search: what is left, what may be attacked, and with what budget.

The search answers one question: does an attack within the budget leave no mutually connected set of
more than `target` nodes? Components above the target are called *large*.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.mutual.layers import Rows
from nx_interdep._engines.jit.bits import words_for
from nx_interdep._engines.jit.compiling import scalars
from nx_interdep._engines.mutual.exact.subtree import NO_ROOT

# Work after which a state settles for what it has, so that a slice stays short.
STATE_WORK = 20_000_000

# What a bound says of a state that is worth another look, since it has fixed some nodes.
UNDECIDED = -3


class State(NamedTuple):
    """The fields of `Rows`, and sets of nodes. Bounds may fix nodes, and change nothing else."""

    start: Array
    word: Array
    bits: Array
    table: Array
    cost: Array
    live: Array  # the nodes of large components
    component: Array  # the largest, of `now.size` nodes, on which `now.budget` may be spent
    fixed: Array
    free: Array  # a list of the component's `now.free` other nodes
    # What the bounds have learned, as with `now.root`. It holds in every state below this one.
    loose: Array
    cut: Array
    strain: Array
    now: Any


def new_state(rows: Rows, cost: Array, budget: float, target: int, dominance: bool = True) -> State:
    sets = np.zeros((3, words_for(len(cost))), np.uint64)
    now = scalars(
        total=float(budget), target=int(target), cheapest=float(cost.min()), budget=0.0, work=0,
        root=NO_ROOT, dominance=dominance, size=0, free=0, state_work=STATE_WORK, patience=0,
    )  # fmt: skip
    free = np.zeros(len(cost), np.uint32)
    loose = np.zeros((len(rows.bits), len(sets[0])), np.uint64)
    cut, strain = np.zeros(len(cost) + 1), np.ones(len(cost))
    return State._make([*rows, cost, *sets, free, loose, cut, strain, now])
