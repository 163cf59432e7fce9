"""Decide one target: share the budget among components, and their subtrees among workers."""

from __future__ import annotations

import math
import time
from collections.abc import Generator

import numpy as np

from nx_interdep._core.arrays import Array, Layers, node_array
from nx_interdep._core.budget import Prices
from nx_interdep._core.workers import Workers
from nx_interdep._engines.exact.branching import UNFINISHED, explore
from nx_interdep._engines.exact.state import SOLVED, Question, Rows, Subtree, new_search, pack_rows
from nx_interdep._engines.stages import run_stages

# Yields the work of each slice. Returns an attack, or None once it is proved that there is none.
Proof = Generator[int, None, Array | None]

# A unit of work takes a few nanoseconds. One worker's slices are measured in it, so they repeat.
_FIRST_SLICE, _LONGEST_SLICE = 200_000, 10_000_000
_WORTH_SHARING = 3_000_000
_GLANCE_AT_CLOCK = 1_000_000
_FIRST_ROUND_SECONDS, _LONGEST_ROUND_SECONDS = 0.02, 0.25
_SUBTREES_PER_WORKER = 6


class Prover:
    """Answers whether some attack within a budget brings a system's size down to a target."""

    def __init__(self, layers: Layers, prices: Prices, workers: Workers) -> None:
        self._layers, self._prices, self._workers = layers, prices, workers
        self._components = run_stages(layers, node_array()).groups(above=1)
        self._packed: dict[int, tuple[Array, Rows]] = {}

    def decide(self, target: int, budget: float) -> Proof:
        # Components at or below the target cannot matter, and an attack on one component does
        # nothing to another. So each smaller one takes its minimum, and the largest the rest.
        large = [nodes for nodes in self._components if len(nodes) > target]
        entry_fees = np.cumsum([0, *(self._prices.cost[nodes].min() for nodes in large)])
        attack, budget = [node_array()], self._prices.allow(budget)
        for rank in reversed(range(len(large))):
            spare = budget - entry_fees[rank]
            part = yield from (self._cheapest if rank else self._any)(rank, target, spare)
            if part is None:
                return None
            attack.append(part)
            budget -= self._prices.of(part)
        return np.concatenate(attack)

    def _cheapest(self, rank: int, target: int, budget: float) -> Proof:
        best = None
        while (attack := (yield from self._any(rank, target, budget))) is not None:
            best, budget = attack, self._prices.of(attack)
            budget = self._prices.allow(budget - self._prices.step(budget))
        return best

    def _any(self, rank: int, target: int, budget: float) -> Proof:
        if rank not in self._packed:
            nodes = self._components[rank]
            nodes = nodes[self._layers.induced(nodes).hubs_first()]
            self._packed[rank] = nodes, pack_rows(self._layers.induced(nodes))
        nodes, rows = self._packed[rank]
        question = Question(rows, self._prices.cost[nodes], float(budget), target)
        attack = yield from _search(question, self._workers)
        return None if attack is None else nodes[attack]


def _search(question: Question, workers: Workers) -> Proof:
    """Finish every subtree. One leaves the pool only when a worker has reported it done."""
    pool = [Subtree.whole(len(question.cost))]
    work, seconds = _FIRST_SLICE, _FIRST_ROUND_SECONDS
    while pool:
        if workers.count == 1 or work < _WORTH_SHARING:
            reports = [_advance(question, pool, work, math.inf)]
            work = min(2 * work, _LONGEST_SLICE)
        else:
            _fill(pool, _SUBTREES_PER_WORKER * workers.count)
            shares = [pool[i :: workers.count] for i in range(min(workers.count, len(pool)))]
            reports = workers.map(_advance, [(question, s, math.inf, seconds) for s in shares])
            seconds = min(2 * seconds, _LONGEST_ROUND_SECONDS)
        yield sum(spent for _, _, spent in reports)
        for attack, _, _ in reports:
            if attack is not None:
                return attack
        pool = [subtree for _, unfinished, _ in reports for subtree in unfinished]
    return None


def _fill(pool: list[Subtree], wanted: int) -> None:
    """Split off the branches nearest the root, which are the largest, and put them last."""
    while len(pool) < wanted:
        divisible = [subtree for subtree in pool if subtree.levels[0] < subtree.levels[1]]
        if not divisible:
            break
        pool.append(min(divisible, key=lambda subtree: subtree.levels[0]).split())
    pool.sort(key=lambda subtree: -subtree.levels[0])


def _advance(
    question: Question, subtrees: list[Subtree], work: float, seconds: float
) -> tuple[Array | None, list[Subtree], int]:
    """Search for a while. Return any attack found, the unfinished subtrees and the work done."""
    deadline = time.monotonic() + seconds
    search = new_search(question)
    subtrees = [subtree.copy() for subtree in subtrees]
    while subtrees:
        verdict = explore(search, subtrees[0], int(min(work, _GLANCE_AT_CLOCK)))
        if verdict == SOLVED:
            return subtrees[0].attack, subtrees, int(search.now.work)
        if verdict != UNFINISHED:
            del subtrees[0]
            search.cuts[:, -1] = 0  # They were made for another subtree.
        if search.now.work >= work or time.monotonic() >= deadline:
            break
    return None, subtrees, int(search.now.work)
