"""The annealer's inner loop: swap moves on the incremental cascade.

The energy is the forest's excess over a target just below the best size. Unlike the size itself,
it also falls when the second largest component shrinks.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit.compiling import by_address, inlined, kernel, scalars, subroutine
from nx_interdep._engines.jit.random_numbers import below, uniform
from nx_interdep._engines.jit.trail import checkpoint, commit
from nx_interdep._engines.mutual.heuristic.forest import (
    ATTACKED,
    DUST,
    HOME,
    PARENT,
    SIZE,
    Forest,
    largest,
    retarget,
    roll_back,
)
from nx_interdep._engines.mutual.heuristic.incremental import regrow, remove, restore

_MOST_TRIES = 8
_MOST_MISSES = 8
_DRAWS_PER_NODE = 4
# With unequal costs a move can trade many nodes. It takes no more after this much work.
_LONGEST_TRADE = 5_000_000
# A step that can afford nothing counts too, or the slice would never end.
_LEAST_STEP_WORK = 30


class Walker(NamedTuple):
    cost: Array
    attack: Array  # the first `now.count` are attacked
    added: Array  # the nodes that the move on trial attacks
    best: Array  # the first `now.best_count` leave `now.best_size`
    now: Any


def new_walker(cost: Array) -> Walker:
    attack, added, best = np.zeros((3, len(cost)), np.int64)
    now = scalars(
        budget=0.0, spare=0.0, cheapest=float(cost.min()), heat=0.0, cooling=1.0,
        count=0, best_count=0, best_size=len(cost) + 1, goal=1, steps=0,
    )  # fmt: skip
    return Walker(cost, attack, added, best, now)


@kernel
def walk(forest: Forest, walker: Walker, work: int) -> None:
    """Move until `now.steps` or about `work` is used up, or the size is down to `now.goal`."""
    forest, walker = by_address(forest), by_address(walker)
    now = walker.now
    stop = forest.now.work + work
    for node in range(len(walker.cost)):
        if forest.table[HOME, node] == ATTACKED:
            forest.table[HOME, node] = DUST
    now.spare = now.budget
    for i in range(now.count):
        forest.table[HOME, walker.attack[i]] = ATTACKED
        now.spare -= walker.cost[walker.attack[i]]
    # Trees grow deep and lopsided under repair, so every call starts with new ones.
    regrow(forest, max(1, forest.now.target * 3 // 4))
    retarget(forest, forest.now.target)
    while True:
        if largest(forest) < now.best_size:
            _record(forest, walker)
        if now.best_size <= now.goal or now.steps <= 0 or forest.now.work >= stop:
            return
        least = forest.now.work + _LEAST_STEP_WORK
        _step(forest, walker)
        forest.now.work = max(forest.now.work, least)
        now.steps -= 1
        now.heat *= now.cooling


@subroutine
def _record(forest: Forest, walker: Walker) -> None:
    now = walker.now
    while 1 < forest.now.floor == largest(forest):
        regrow(forest, forest.now.floor // 2)
    now.best_size = largest(forest)
    now.best_count = now.count
    for i in range(now.count):
        walker.best[i] = walker.attack[i]
    forest.now.work += now.count + forest.now.ceiling - now.best_size
    retarget(forest, min(forest.now.target, max(1, now.best_size - 1)))


@subroutine
def _step(forest: Forest, walker: Walker) -> None:
    """Restore a node, try a few in its place, and keep the first that passes Metropolis's test."""
    now = walker.now
    allowed = forest.now.excess - now.heat * math.log(uniform(forest.dice))
    began = forest.now.work
    before = checkpoint(forest)
    kept, spare = _release(forest, walker)
    # Restoring costs far more than attacking, so one restoration is shared among tries.
    enough = 2 * forest.now.work - began
    released = checkpoint(forest)
    for _ in range(_MOST_TRIES):
        added, left = _spend(forest, walker, walker.attack[kept], spare)
        if forest.now.excess <= allowed:
            for i in range(added):
                walker.attack[kept + i] = walker.added[i]
            now.count, now.spare = kept + added, left
            commit(forest)
            return
        roll_back(forest, released)
        if forest.now.work > enough:
            break
    roll_back(forest, before)
    commit(forest)


@inlined
def _release(forest: Forest, walker: Walker) -> tuple[int, float]:
    """Restore random nodes, moving them to the end of the attack; return how many are left."""
    attack, kept, spare = walker.attack, walker.now.count, walker.now.spare
    # With unequal costs, one dear node may be worth several cheap ones.
    wanted = walker.cost[below(forest.dice, len(attack))]
    stop = forest.now.work + _LONGEST_TRADE
    while kept > 0 and forest.now.work < stop:
        i = below(forest.dice, kept)
        kept -= 1
        attack[i], attack[kept] = attack[kept], attack[i]
        restore(forest, attack[kept])
        spare += walker.cost[attack[kept]]
        if spare >= wanted or wanted > walker.now.budget:
            break
    return kept, spare


@inlined
def _spend(forest: Forest, walker: Walker, restored: int, spare: float) -> tuple[int, float]:
    """Attack proposed nodes while `spare` lasts; return their number and what is left."""
    added = misses = 0
    stop = forest.now.work + _LONGEST_TRADE
    while spare >= walker.now.cheapest and forest.now.excess > 0 and misses < _MOST_MISSES:
        node = _propose(forest, walker, restored)
        forest.now.work += 30
        if walker.cost[node] > spare or not _is_in_excess(forest, node):
            misses += 1
            continue
        remove(forest, node)
        spare -= walker.cost[node]
        walker.added[added] = node
        added += 1
        if forest.now.work > stop:
            break
    return added, spare


@inlined
def _is_in_excess(forest: Forest, node: int) -> bool:
    home = forest.table[HOME, node]
    return bool(home >= 0 and forest.table[SIZE, home] > forest.now.target)


@subroutine
def _propose(forest: Forest, walker: Walker, restored: int) -> int:
    """Draw a node, more often the more nodes seem to depend on it."""
    dice, layers = forest.dice, len(forest.start)
    kind = below(dice, 18)
    if kind >= 8 and walker.now.count > 0:  # Deepen a cut that the attack has begun.
        attacked = walker.attack[below(dice, walker.now.count)]
        layer = below(dice, layers)
        return _neighbor(forest, layer, _neighbor(forest, layer, attacked))
    if kind < 2:  # Shift a cut by a link.
        node = _neighbor(forest, below(dice, layers), restored)
        return node if kind == 0 else _neighbor(forest, below(dice, layers), node)
    node = below(dice, len(forest.seen))
    for _ in range(_DRAWS_PER_NODE * len(forest.seen)):
        if _is_in_excess(forest, node):
            break
        forest.now.work += 2
        node = below(dice, len(forest.seen))
    if kind == 2:
        return node
    if kind < 6:  # Each node shares one vote among its neighbours.
        return _neighbor(forest, below(dice, layers), node)
    for _ in range(1 + below(dice, 3)):  # Each node votes for its ancestors.
        node = forest.table[PARENT + 2 * below(dice, layers), node]
    return node


@subroutine
def _neighbor(forest: Forest, layer: int, node: int) -> int:
    """Return the first neighbour in a too-large component from a random place on, or `node`."""
    first = int(forest.start[layer, node] + 0)
    degree = forest.start[layer, node + 1] - first
    offset = below(forest.dice, degree)
    for _ in range(degree):
        other = forest.neighbors[first + offset]
        forest.now.work += 1
        if _is_in_excess(forest, other):
            return int(other + 0)
        offset = offset + 1 if offset + 1 < degree else 0
    return node
