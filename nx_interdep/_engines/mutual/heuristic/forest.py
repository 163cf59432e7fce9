"""The state of the incremental cascade, and how changes to it are undone.

Every mutually connected component of more than `floor` nodes is *tracked*: its nodes name one
root as their home, and it has a spanning tree in each layer. A node always ranks above its
parent, so it can adopt any neighbour of lower rank without closing a cycle.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.jit.compiling import inlined, scalars, subroutine
from nx_interdep._engines.jit.random_numbers import new_dice
from nx_interdep._engines.jit.trail import checkpoint

# Homes of the nodes that are in no tracked component.
DUST = -1
ATTACKED = -2

# The rank of a node that is not in its component's tree.
ORPHAN = 2**62

# Rows of `Forest.table`. Layer l has the rows PARENT + 2l and RANK + 2l; SIZE is set at roots.
HOME, SIZE, PARENT, RANK = 0, 1, 2, 3

# Rows of `Forest.lists`, the scratch space. Parts of a split take three numbers each.
LOOSE, ORPHANS, QUEUE, PARTS = 0, 1, 2, 3


class Forest(NamedTuple):
    start: Array
    neighbors: Array
    table: Array
    census: Array  # how many tracked components there are of each size
    lists: Array
    seen: Array  # the `stamp` of the last traversal to touch each node
    repaired: Array  # per layer, how many loose nodes its tree has been mended for
    saved: Array  # the `epoch` in which each node was last written to the trail
    trail: Array  # rows of (node, its column of `table`), for two nested checkpoints
    dice: Array
    now: Any


def new_forest(layers: Layers, seed: int = 0) -> Forest:
    """Return a forest in which nothing is attacked; `regrow` makes it ready."""
    n, rows = layers.n, 2 + 2 * len(layers.links)
    table = np.zeros((rows, n), np.int64)
    table[HOME] = DUST
    return Forest(
        *layers.adjacency,
        table=table,
        census=np.zeros(n + 1, np.int64),
        lists=np.zeros((PARTS + 3, n + 1), np.uint32),
        seen=np.zeros(n, np.int64),
        repaired=np.zeros(len(layers.links), np.int64),
        saved=np.zeros(n, np.int64),
        trail=np.zeros((2 * n, rows + 1), np.int64),
        dice=new_dice(seed),
        # `excess` sums, over the components, the nodes that each has beyond `target`.
        now=scalars(
            floor=1, target=n, excess=0, ceiling=0, rank=0, parts=0, stamp=0, epoch=0, trail=0,
            work=0,
        ),
    )  # fmt: skip


@inlined
def save(forest: Forest, node: int) -> None:
    """Call before changing anything of `node`. Nothing is kept outside a checkpoint."""
    now = forest.now
    if forest.saved[node] < now.epoch:
        forest.saved[node] = now.epoch
        forest.trail[now.trail, 0] = node
        for row in range(len(forest.table)):
            forest.trail[now.trail, row + 1] = forest.table[row, node]
        now.trail += 1


@subroutine
def roll_back(forest: Forest, mark: int) -> None:
    """Undo every change since `mark`, which stays open."""
    now = forest.now
    while now.trail > mark:
        now.trail -= 1
        node = forest.trail[now.trail, 0]
        resize(forest, node, forest.trail[now.trail, SIZE + 1])
        for row in range(len(forest.table)):
            forest.table[row, node] = forest.trail[now.trail, row + 1]
    checkpoint(forest)


@inlined
def resize(forest: Forest, root: int, size: int) -> None:
    now, old = forest.now, forest.table[SIZE, root]
    forest.table[SIZE, root] = size
    forest.census[old] -= 1
    forest.census[size] += 1
    now.excess += max(0, size - now.target) - max(0, old - now.target)
    now.ceiling = max(now.ceiling, size)


@inlined
def largest(forest: Forest) -> int:
    """Return the size of the largest component, or `floor` if that is more."""
    now = forest.now
    while now.ceiling > now.floor and forest.census[now.ceiling] == 0:
        now.ceiling -= 1
        now.work += now.ceiling & 1
    return int(max(now.ceiling, now.floor))


@inlined
def retarget(forest: Forest, target: int) -> None:
    """Count the excess from `target`, which must not be below `floor`."""
    forest.now.target = target
    forest.now.excess = 0
    for size in range(target + 1, forest.now.ceiling + 1):
        forest.now.excess += forest.census[size] * (size - target)
