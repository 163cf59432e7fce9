"""Run a depth-first search in slices, and deal its untried branches out to the workers."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeVar, cast

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.common.workers import Workers
from nx_interdep._engines.drivers.problem import Frontiers, Proof

# What a slice of search can say of its subtree. A paused one is unfinished, and in the middle of
# a step that another explorer would have to begin again.
UNFINISHED, PRUNED, SOLVED, PAUSED = 0, -1, -2, -3

_FIRST_SLICE, _LONGEST_SLICE = 200_000, 10_000_000
_WORTH_SHARING = 3_000_000
_GLANCE_AT_CLOCK = 1_000_000
_FIRST_ROUND_SECONDS, _LONGEST_ROUND_SECONDS = 0.05, 0.25
_SUBTREES_PER_WORKER = 6


class Subtree(Protocol):
    """The explicit stack of a depth-first search: a named tuple of arrays."""

    @property
    def levels(self) -> Array:
        """The base and the depth. Each level between them has a branch left to try."""

    @property
    def attack(self) -> Array: ...

    def move_on(self) -> None:
        """Leave the deepest level, for the branch that spares its node."""


class _Report(NamedTuple):
    attack: Array | None
    unfinished: list[Subtree]
    work: int
    paused: bool = False


_Subtree = TypeVar("_Subtree", bound=Subtree)


def copied(subtree: _Subtree) -> _Subtree:
    return type(subtree)(*map(np.array, cast(Any, subtree)))


def split(subtree: Subtree) -> Subtree:
    """Hand over the shallowest untried branch. Needs the depth above the base."""
    other = copied(subtree)
    other.levels[1] = subtree.levels[0] = subtree.levels[0] + 1
    other.move_on()
    return other


class _Bell:
    """Lets a thread that has run out of work end the round. Other processes do not hear it."""

    rung = False


class Explorer(Protocol):
    """One worker's scratch space."""

    @property
    def work(self) -> int: ...

    def explore(self, subtree: Any, work: int) -> int:
        """Search for about `work`, and return a verdict. If SOLVED, it is by `subtree.attack`."""


class Question(Protocol):
    """Does some attack within a budget reach a target? It must survive pickling."""

    @property
    def target(self) -> float: ...

    @property
    def budget(self) -> float: ...

    def whole_tree(self) -> Subtree: ...

    def explorer(self) -> Explorer: ...

    def resumed(self, subtree: Any) -> Subtree:
        """Return a copy of a subtree of an easier question, made fit for this one."""


def answer(
    question: Question,
    workers: Workers,
    frontiers: Frontiers,
    part: int = 0,
    explorer: Explorer | None = None,
) -> Proof:
    """Go on from what an easier question about the same `part` of the system has ruled out."""
    target, budget, pool = frontiers.get(part, (-math.inf, -math.inf, []))
    if question.target <= target and question.budget <= budget:
        pool = [question.resumed(subtree) for subtree in pool]
    else:
        pool = [question.whole_tree()]
    frontiers[part] = question.target, question.budget, pool
    return (yield from finish(question, pool, workers, explorer))


def finish(
    question: Question, pool: list[Subtree], workers: Workers, explorer: Explorer | None = None
) -> Proof:
    """Empty `pool`, or leave first in it a subtree that has found an attack.

    A subtree leaves the pool only when a worker has reported it done.
    """
    # An explorer that stays with one subtree keeps what its bounds have learned of it.
    explorer = explorer or question.explorer()
    work, seconds, alone = _FIRST_SLICE, _FIRST_ROUND_SECONDS, workers.count == 1
    while pool:
        if alone or work < _WORTH_SHARING:
            reports = [_advance(explorer, pool, work, lambda: False)]
            work = min(2 * work, _LONGEST_SLICE)
        else:
            _fill(pool, _SUBTREES_PER_WORKER * workers.count)
            shares = [pool[i :: workers.count] for i in range(min(workers.count, len(pool)))]
            bell = _Bell()
            reports = workers.map(_share, [(question, s, seconds, bell) for s in shares])
            seconds = min(2 * seconds, _LONGEST_ROUND_SECONDS)
        # Each round has new explorers, which would never finish a step that outlasts it.
        alone |= any(report.paused for report in reports)
        reports.sort(key=lambda report: report.attack is None)
        pool[:] = [subtree for report in reports for subtree in report.unfinished]
        yield sum(report.work for report in reports)
        if reports[0].attack is not None:
            return reports[0].attack
    return None


def _fill(pool: list[Subtree], wanted: int) -> None:
    """Split off the branches nearest the root, which are the largest, and put them last."""
    while len(pool) < wanted:
        divisible = [subtree for subtree in pool if subtree.levels[0] < subtree.levels[1]]
        if not divisible:
            break
        pool.append(split(min(divisible, key=lambda subtree: subtree.levels[0])))
    pool.sort(key=lambda subtree: -subtree.levels[0])


def _share(question: Question, subtrees: list[Subtree], seconds: float, bell: _Bell) -> _Report:
    """Do one worker's part of a round, on copies."""
    deadline, copies = time.monotonic() + seconds, list(map(copied, subtrees))
    report = _advance(
        question.explorer(), copies, math.inf, lambda: bell.rung or time.monotonic() >= deadline
    )
    bell.rung = True
    return report


def _advance(
    explorer: Explorer, subtrees: list[Subtree], work: float, is_over: Callable[[], bool]
) -> _Report:
    before, verdict = explorer.work, UNFINISHED
    while subtrees:
        verdict = explorer.explore(subtrees[0], int(min(work, _GLANCE_AT_CLOCK)))
        if verdict == SOLVED:
            return _Report(subtrees[0].attack.copy(), subtrees, explorer.work - before)
        if verdict == PRUNED:
            del subtrees[0]
        if verdict == PAUSED or explorer.work - before >= work or is_over():
            break
    return _Report(None, subtrees, explorer.work - before, verdict == PAUSED)
