"""One state of the search: what is left, what may be attacked, and with what budget.

The search answers one question: does an attack within the budget leave no mutually connected set of
more than `target` nodes? Components above the target are called *large*.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.jit.bits import words_for
from nx_interdep._engines.jit.compiling import scalars

# Work after which a state settles for what it has, so that a slice stays short.
STATE_WORK = 20_000_000

# What a bound says of a state that is worth another look, since it has fixed some nodes.
UNDECIDED = -3


class Rows(NamedTuple):
    """Adjacency bitsets with their empty words left out, so that memory follows the links.

    For `at` from ``start[v]`` to ``start[v + 1]``, ``bits[layer, at]`` holds v's neighbours
    among the 64 nodes of word ``word[at]``.
    """

    start: Array
    word: Array
    bits: Array


def pack_rows(layers: Layers) -> Rows:
    width = words_for(layers.n)
    tails, heads = np.hstack([*layers.links, *(links[::-1] for links in layers.links)])
    counts = [links.shape[1] for links in layers.links] * 2
    layer = np.repeat(np.arange(len(counts)) % len(layers.links), counts)
    keys, entry = np.unique(tails.astype(np.int64) * width + (heads >> 6), return_inverse=True)
    bits = np.zeros((len(layers.links), len(keys)), np.uint64)
    np.bitwise_or.at(bits, (layer, entry), np.uint64(1) << (heads & 63).astype(np.uint64))
    start = np.searchsorted(keys, np.arange(layers.n + 1) * width)
    return Rows(start.astype(np.uint32), (keys % width).astype(np.uint32), bits)


class State(NamedTuple):
    """The fields of `Rows`, and sets of nodes. Bounds may fix nodes, and change nothing else."""

    start: Array
    word: Array
    bits: Array
    cost: Array
    live: Array  # the nodes of large components
    component: Array  # the largest, of `now.size` nodes, on which `now.budget` may be spent
    fixed: Array
    free: Array  # a list of the component's `now.free` other nodes
    now: Any


def new_state(rows: Rows, cost: Array, budget: float, target: int, dominance: bool = True) -> State:
    live, component, fixed = np.zeros((3, words_for(len(cost))), np.uint64)
    now = scalars(
        total=float(budget), target=int(target), cheapest=float(cost.min()), level=0, budget=0.0,
        dominance=dominance, size=0, free=0, work=0, state_work=STATE_WORK, patience=0,
    )  # fmt: skip
    return State(*rows, cost, live, component, fixed, np.zeros(len(cost), np.uint32), now)
