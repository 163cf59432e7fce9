"""What the search reads and writes.

It answers one question: does an attack within the budget leave no mutually connected set of more
than `target` nodes? Components above the target are called *large*.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.arrays import Array, Layers
from nx_interdep._engines.jit.bits import words_for
from nx_interdep._engines.jit.compiling import scalars

NEVER = 2**31 - 1

# Levels of the search that keep their cut for their children; deeper ones share the last.
CUT_LEVELS = 64

# Work after which a state settles for what it has, so that a slice stays short.
STATE_WORK = 20_000_000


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


class Question(NamedTuple):
    rows: Rows
    cost: Array
    budget: float
    target: int


class Subtree(NamedTuple):
    """The explicit stack of a depth-first search, in memory linear in the node count.

    Level d has attacked ``path[:d]``. Each level from `base` to `depth` - 1 has yet to try
    sparing its node of the path; levels below `base` are another subtree's business.
    """

    path: Array
    fixed_at: Array  # the level from which a node may not be attacked
    gone_at: Array  # the level from which a node is attacked, or in no large component
    levels: Array  # base, depth

    @classmethod
    def whole(cls, n: int) -> Subtree:
        marks = np.full((2, n), NEVER, np.int32)
        return cls(np.zeros(n, np.int32), marks[0], marks[1], np.zeros(2, np.int64))

    @property
    def attack(self) -> Array:
        return self.path[: self.levels[1]]

    def copy(self) -> Subtree:
        return Subtree(*(np.array(field) for field in self))

    def split(self) -> Subtree:
        """Hand over the shallowest untried branch. Needs `depth` above `base`."""
        base = self.levels[0]
        other = self.copy()
        other.fixed_at[other.fixed_at > base] = NEVER
        other.gone_at[other.gone_at > base] = NEVER
        other.fixed_at[self.path[base]] = other.levels[1] = base
        self.levels[0] += 1
        return other


class Search(NamedTuple):
    """One worker's view of a question: the rows, the current state, and scratch space."""

    start: Array
    word: Array
    bits: Array
    cost: Array
    now: Any
    # The state, as sets, and the free nodes of the component being bounded, as a list.
    live: Array
    fixed: Array
    component: Array
    free: Array
    # Finding components.
    rest: Array
    piece: Array
    unreached: Array
    frontier: Array
    # Packing witnesses.
    unpacked: Array
    witness: Array
    needed: Array
    candidates: Array
    # Growing trees; the first three have a row per layer.
    outside: Array
    waiting: Array
    parent: Array
    safe: Array
    missing: Array
    weight: Array
    price: Array
    heaps: Array
    # Counting damage.
    first_child: Array
    next_child: Array
    child: Array
    seen: Array
    queue: Array
    # Cuts: a damage per node, and last the loss that an attack needs. The last row is a draft.
    cuts: Array
    top_ratio: Array
    top_cost: Array


def new_search(question: Question, witnesses: bool = True, trees: bool = True) -> Search:
    """Allocate a search. Tests switch off one of the bounds, to check the other alone."""
    n, layers = len(question.cost), len(question.rows.bits)
    width = words_for(n)
    sets = "live fixed component rest piece unreached frontier unpacked witness needed safe"
    lists = "free candidates missing first_child queue"
    arrays: dict[str, Array] = {
        **{name: np.zeros(width, np.uint64) for name in sets.split()},
        **{name: np.zeros(n, np.uint32) for name in lists.split()},
        **{name: np.zeros((layers, width), np.uint64) for name in ("outside", "waiting")},
        **{name: np.zeros(layers * n + 1, np.uint32) for name in ("next_child", "child")},
        **{name: np.zeros(n, np.int64) for name in ("weight", "price", "seen")},
        **{name: np.zeros(n + 1) for name in ("top_ratio", "top_cost")},
    }
    return Search(
        *question.rows,
        cost=question.cost,
        now=scalars(
            total=float(question.budget), target=int(question.target), witnesses=witnesses,
            trees=trees, cheapest=float(question.cost.min()), budget=0.0, size=0, free=0,
            threshold=0.0, branch=0,
            witness_size=0, stamp=0, work=0, state_work=STATE_WORK, patience=0, states=0,
        ),
        parent=np.zeros((layers, n), np.uint32),
        heaps=np.zeros((2, layers * n + 1), np.int64),
        cuts=np.zeros((CUT_LEVELS + 2, n + 1)),
        **arrays,
    )  # fmt: skip
