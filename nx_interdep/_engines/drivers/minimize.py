"""Minimise exactly: anneal for attacks, prove that none is better, and raise the bound meanwhile.

The three take turns by work done rather than by the clock, so that one worker's run repeats.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Generator
from functools import partial

from nx_interdep._core.common.arrays import Array, Solution
from nx_interdep._core.common.checks import internal_error
from nx_interdep._core.common.run import current_run
from nx_interdep._core.common.steps import Steps
from nx_interdep._engines.drivers.pacing import SHORT_PROOF, Leisure, PacedBound
from nx_interdep._engines.drivers.problem import LONGEST_WALK, Annealing, Frontiers, Problem

_PROOF_FIRST = 2_000_000
_FIRST_ANNEALING = 1_000_000
# Shares of the proof's work. Annealing gets the larger while it keeps finding better attacks.
_ANNEALING_SHARE, _FRUITFUL_ANNEALING_SHARE = 0.1, 4.0
# The first rungs are cheap, so even a short run gets some.
_LADDER_SHARE, _LEAST_SHARE = 0.15, 0.02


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
        self._stride, self._patience = 1.0, float(SHORT_PROOF)
        self._attempt: _Attempt | None = None

    def attempt(self, lower: float) -> _Attempt:
        last, step, best = self._attempt, self._annealing.step(lower), self._annealing.value
        lowest = lower + self._annealing.slack(lower)
        if last is not None and not last.ended and lower <= last.value < best - step / 2:
            if last.work < self._patience or last.value <= lowest:
                return last
            self._stride, self._patience = self._stride / 2, self._patience * 2
        elif last is not None and last.work < self._patience / 4:
            self._stride = min(1.0, 2 * self._stride)
        reach = min(self._stride * self._annealing.leap(lower), (best - step - lowest) / 2)
        value = lowest + step * max(0, math.floor(reach / step))
        # One bound at the root can rule out a low value, where each open subtree needs its own.
        self._attempt = _Attempt(self._problem, value, None)
        return self._attempt


class _Search:
    """Shares the exact search between beating the best attack and climbing the ladder."""

    def __init__(self, problem: Problem, leisure: Leisure) -> None:
        self._problem, self._leisure, self._ladder = problem, leisure, _Ladder(problem)
        self._proof: _Attempt | None = None
        self.proving = self._climbing = 0  # the work done on each

    def advance(self, errand: Callable[[], None] | None = None) -> Steps:
        """Run one slice, and hand the annealing any attack or bound that comes of it.

        Given an `errand` for one thread, the others go on for as long as that takes.
        """
        annealing = self._problem.annealing
        lower, best = annealing.least, annealing.value
        better = best - annealing.step(best)
        if self._proof is None or self._proof.value > better:
            self._proof = _Attempt(self._problem, better, self._proof)
        attempt, has_rungs = self._proof, lower + annealing.slack(lower) < self._proof.value
        if errand is not None:
            with annealing.workers.lending(errand) as is_done:
                while not (is_done() or attempt.ended):
                    self.proving += attempt.advance()
        elif has_rungs and self._is_ladders_turn(lower / best):
            attempt = self._ladder.attempt(lower)
            self._climbing += attempt.advance()
        else:
            self.proving += attempt.advance()
        if attempt.attack is not None:
            yield from annealing.offer(attempt.attack)
            # Its attempt has ended, and on the next turn would pass for one that found nothing.
            if annealing.value == best:
                raise internal_error(f"An attack that was to beat {best} does not")
        elif attempt.ended:
            annealing.least = max(lower, attempt.value + annealing.unit)

    def _is_ladders_turn(self, closeness: float) -> bool:
        if not self._problem.has_ladder:
            return False
        share = _LADDER_SHARE
        if self._problem.bounds:  # Otherwise the ladder is all that raises the bound.
            worth = max(closeness, 1 / 3)  # A bound far below the best says little.
            share = max(share * worth * self._leisure.doubt(self.proving), _LEAST_SHARE)
        return self._climbing < share * (self.proving - SHORT_PROOF)


def minimize(problem: Problem, anneal: bool = True) -> Generator[Solution, None, None]:
    """Yield the best attack and bound after each slice of work, until the two meet.

    Tests turn `anneal` off, because a good start would hide a bound that prunes too much.
    """
    annealing, plain_bound = problem.annealing, problem.annealing.least

    def solution() -> Solution:
        value, lower = annealing.value, annealing.least
        closed = lower >= value - annealing.step(value) + annealing.unit
        return Solution(annealing.nodes, value, value if closed else lower)

    leisure = Leisure.within(current_run().limit)
    bounds = [PacedBound(bound, leisure) for bound in problem.bounds]
    bounds += [PacedBound(b, leisure, problem.closing_reach) for b in problem.closing_bounds]
    turns = _take_turns(problem, bounds, leisure, anneal)
    try:
        yield (latest := solution())
        while latest.lower_bound < latest.value:
            next(turns)
            try:
                check_bound(annealing, annealing.least, annealing.value)
            except RuntimeError:
                yield Solution(annealing.nodes, annealing.value, plain_bound)  # The attack stands.
                raise
            yield (latest := solution())
    finally:
        for bound in bounds:
            bound.close()


def check_bound(annealing: Annealing, bound: float, value: float) -> None:
    """Refuse a bound above the `value` of an attack: it would otherwise pass for a proof."""
    if bound > value + 2 * annealing.slack(bound):
        raise internal_error(f"No attack was to get below {bound}, yet one reaches {value}")


def _take_turns(
    problem: Problem, bounds: list[PacedBound], leisure: Leisure, anneal: bool
) -> Steps:
    annealing, search = problem.annealing, _Search(problem, leisure)
    started = False
    fruitful = 0
    while True:
        proving = search.proving
        if anneal and not started and (proving > _PROOF_FIRST or not problem.is_small):
            yield from annealing.start()
            started, fruitful = True, 3 * annealing.work
            yield
        rest = proving + sum(bound.work for bound in bounds)
        usual = _ANNEALING_SHARE * leisure.urgency(proving)
        share = max(usual * rest, min(fruitful, _FRUITFUL_ANNEALING_SHARE * rest))
        owed = _FIRST_ANNEALING + share - annealing.work
        # Small debts wait, since a long walk costs less to set up and to share among workers.
        if started and owed > min(annealing.work / 4, LONGEST_WALK):
            best, walk = annealing.value, int(min(owed, LONGEST_WALK))
            if annealing.workers.are_threads:
                yield from annealing.advance(walk // annealing.workers.count + 1)
            else:
                yield from annealing.advance(walk, alone=walk < LONGEST_WALK)
            fruitful = 3 * annealing.work if annealing.value < best else fruitful
        elif due := [b for b in bounds if b.is_due(proving, annealing.least, annealing.value)]:
            if annealing.workers.can_lend and not problem.bounds_use_workers:
                yield from search.advance(partial(due[0].run_errand, annealing.scale))
            else:
                due[0].advance(annealing.scale, annealing.workers.count)
            annealing.least = max(annealing.least, due[0].value)
        else:
            yield from search.advance()
        yield
