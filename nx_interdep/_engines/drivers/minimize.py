"""Minimise exactly: anneal for attacks, prove that none is better, and raise the bound meanwhile.

The three take turns by work done rather than by the clock, so that a run repeats exactly.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from nx_interdep._core.arrays import Array, Solution
from nx_interdep._engines.drivers.problem import LONGEST_WALK, Bounds, Frontiers, Problem

_PROOF_FIRST = 2_000_000
_FIRST_ANNEALING = 1_000_000
# Shares of the proof's work. Annealing gets the larger while it keeps finding better attacks.
_ANNEALING_SHARE, _FRUITFUL_ANNEALING_SHARE = 0.1, 4.0
_BOUND_SHARE = 0.15
# A proof this short ends before anyone would look at a bound.
_SHORT_PROOF = 10_000_000
# A steady bound's share grows with the proof's work, so that it does not hold up a quick proof. It
# is generous at first, since the early gains are the large ones.
_LONG_PROOF = 700_000_000
_EARLY_WORK, _EARLY_SHARE, _LATE_SHARE, _STALLED_SHARE = 1_500_000_000, 2.0, 0.1, 0.03
# It has stalled once doubling its work raises it by less than this share of the best value.
_GAIN = 0.01


class _Attempt:
    """An attempt to reach `value`, which ends with an attack or with proof that there is none."""

    def __init__(self, problem: Problem, value: float, easier: _Attempt | None) -> None:
        self.value = value
        self.frontiers: Frontiers = dict(easier.frontiers) if easier else {}
        self.work = 0
        self.ended = False
        self.attack: Array | None = None
        self._proof = problem.decide(value, self.frontiers)

    def advance(self) -> int:
        try:
            work = next(self._proof)
        except StopIteration as end:
            work, self.ended, self.attack = 0, True, end.value
        self.work += work
        return work


class _Ladder:
    """Chooses values to rule out: in long leaps while that is quick, then in shorter ones."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._annealing = problem, problem.annealing
        self._stride, self._patience = 1.0, float(_SHORT_PROOF)
        self._attempt: _Attempt | None = None

    def attempt(self, lower: float, proof: _Attempt) -> _Attempt:
        last, step, best = self._attempt, self._annealing.step(lower), self._annealing.value
        if last is not None and not last.ended and lower <= last.value < best - step / 2:
            if last.work < self._patience or last.value == lower:
                return last
            self._stride, self._patience = self._stride / 2, self._patience * 2
        elif last is not None and last.work < self._patience / 4:
            self._stride = min(1.0, 2 * self._stride)
        reach = min(self._stride * self._annealing.leap(lower), (best - step - lower) / 2)
        value = lower + step * max(0, math.floor(reach / step))
        self._attempt = _Attempt(self._problem, value, proof)
        return self._attempt


class _SteadyBound:
    """One of the model's own bounds, and what it has earned."""

    def __init__(self, bounds: Bounds) -> None:
        self._bounds: Bounds | None = bounds
        self.value, self.work = -math.inf, 0
        self._gaining = True
        self._checked_at, self._checked_value = _SHORT_PROOF, -math.inf

    def is_due(self, proving: int) -> bool:
        earned = min((proving / _LONG_PROOF) ** 2, _EARLY_SHARE) * proving
        most = _EARLY_WORK + _LATE_SHARE * proving if self._gaining else _STALLED_SHARE * proving
        return self._bounds is not None and self.work + _SHORT_PROOF < min(earned, most)

    def advance(self, best: float, workers: int) -> int:
        report = next(self._bounds or iter(()), None)
        if report is None:
            self._bounds = None
            return 0
        work = report[0] * workers  # The others wait meanwhile.
        self.value, self.work = max(self.value, report[1]), self.work + work
        if self.work > 2 * self._checked_at:
            self._gaining = self.value - self._checked_value > _GAIN * best
            self._checked_at, self._checked_value = self.work, self.value
        return work


def minimize(problem: Problem, anneal: bool = True) -> Iterator[Solution]:
    """Yield the best attack and bound after each slice of work, until the two meet.

    Tests turn `anneal` off, because a good start would hide a bound that prunes too much.
    """
    annealing = problem.annealing
    lower, step = annealing.least, annealing.step

    def solution() -> Solution:
        closed = lower > annealing.value - step(annealing.value) / 2
        return Solution(annealing.nodes, annealing.value, annealing.value if closed else lower)

    yield solution()
    started = False
    ladder = _Ladder(problem)
    proof: _Attempt | None = None
    bounds = [_SteadyBound(bounds) for bounds in problem.bounds]
    proving = bounding = climbing = fruitful = 0
    while solution().lower_bound < annealing.value:
        if anneal and not started and (proving > _PROOF_FIRST or not problem.is_small):
            yield from (solution() for _ in annealing.start())
            started, fruitful = True, 3 * annealing.work
            continue
        rest = proving + bounding
        share = max(_ANNEALING_SHARE * rest, min(fruitful, _FRUITFUL_ANNEALING_SHARE * rest))
        owed = _FIRST_ANNEALING + share - annealing.work
        # Small debts wait, since a long walk costs less to set up and to share among workers.
        if started and owed > min(annealing.work / 4, LONGEST_WALK):
            best, walk = annealing.value, int(min(owed, LONGEST_WALK))
            alone = walk < LONGEST_WALK
            yield from (solution() for _ in annealing.advance(walk, alone))
            fruitful = 3 * annealing.work if annealing.value < best else fruitful
            continue
        if bound := next((bound for bound in bounds if bound.is_due(proving)), None):
            bounding += bound.advance(annealing.value, annealing.workers.count)
            lower = max(lower, bound.value)
            yield solution()
            continue
        better = annealing.value - step(annealing.value)
        if proof is None or proof.value > better:
            proof = _Attempt(problem, better, proof)
        ladder_share = _BOUND_SHARE * min(1.0, proving / _LONG_PROOF)
        if lower < proof.value and climbing < ladder_share * (proving - _SHORT_PROOF):
            attempt = ladder.attempt(lower, proof)
            climbing += attempt.advance()
        else:
            attempt = proof
            proving += attempt.advance()
        if attempt.attack is not None:
            yield from (solution() for _ in annealing.offer(attempt.attack))
        elif attempt.ended:
            lower = max(lower, attempt.value + step(attempt.value))
        yield solution()
    yield solution()
