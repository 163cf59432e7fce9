"""The covering bound, which is strong when the target is small.

The cheapest way to meet some of the demands on an attack costs no more than the cheapest attack.
Demands are added where the last solution falls short: first to the linear program, until that
stops gaining, and then to the integer one.
"""

from __future__ import annotations

import math
from collections.abc import Generator
from contextlib import closing, suppress
from typing import NamedTuple

import numpy as np

from nx_interdep._core.arrays import Array, Layers, node_array
from nx_interdep._core.budget import Prices
from nx_interdep._core.steps import translated
from nx_interdep._engines.mutual.bounds.demands import Demands, Finder, Finding
from nx_interdep._engines.mutual.bounds.program import Order, Progress, solve_orders
from nx_interdep._engines.mutual.stages import size_after
from nx_interdep._engines.process.child import reports_of

# HiGHS's integer bound is lowered by this share of itself, and this share of the cheapest cost.
_RELATIVE_TOLERANCE, _ABSOLUTE_TOLERANCE = 1e-6, 1e-4
# Its word is not taken at all if one node costs more than this many times another.
_WIDEST_RANGE = 1e4
# As a share of the numbers summed, far more than the rounding in `dual_bound` can come to.
_ROUNDING = 1e-10
# The linear program has stalled once three rounds raise it by less than this share.
_STALLED = 0.003
_SLACK = 1.2


class Step(NamedTuple):
    """A `cost` that no attack reaching the target is below, and perhaps one that reaches it."""

    work: int
    cost: float = 0.0
    attack: Array | None = None


Progression = Generator[Step, None, None]


def dual_bound(demands: Demands, cost: Array, duals: Array) -> float:
    """Return a cost that meeting the demands takes. That holds whatever the `duals` are."""
    duals = np.maximum(np.nan_to_num(duals, posinf=0.0), 0.0)
    load = demands.rows.T @ duals
    earned = math.fsum((demands.needed * duals).tolist())
    excess = math.fsum(np.maximum(load - cost, 0.0).tolist())
    return earned - excess - _ROUNDING * (earned + float(load.sum()))


class Cover:
    """One program, for targets that some attack reaches. Its demands hold for lower ones too."""

    def __init__(self, layers: Layers, prices: Prices) -> None:
        self._layers, self._unit, self._scale = layers, prices.unit, float(prices.cost.min())
        self._cost = prices.cost / self._scale
        self._finder = Finder(layers, self._cost)
        self._none = self._sent = self._unsent = Demands.of(layers.n, [])
        self._solver = reports_of(
            solve_orders.__module__, solve_orders.__name__, self._cost, in_turn=True
        )
        self._is_waiting = False
        self._target = 0

    def close(self) -> None:
        with closing(self._solver), suppress(StopIteration, RuntimeError):
            # A solver that is waiting for orders ends by itself, and its process is used again.
            while self._is_waiting:
                self._solver.send(None)

    def relax(self, target: int) -> Progression:
        """Raise the linear bound until it stalls."""
        dropped = np.arange(len(self._sent.needed) if target > self._target else 0)
        self._target, self._unsent = target, self._none
        yield from self._add(self._finder.cliques(target))
        cover, values = np.zeros(self._layers.n), [0.0]
        while len(values) < 4 or values[-1] - values[-4] > _STALLED * values[-1]:
            yield from self._add(self._finder.unmet([cover], target))
            if len(self._unsent.needed) == len(dropped) == 0 and len(values) > 1:
                return
            progress = yield from self._solve(dropped, math.inf)
            assert progress.covers and progress.duals is not None
            values.append(dual_bound(self._sent, self._cost, progress.duals))
            yield Step(progress.work, self._rounded_up(values[-1]))
            cover, dropped = progress.covers[0], node_array()
            if len(values) % 3 == 0:
                dropped = np.flatnonzero(self._sent.rows @ cover > _SLACK * self._sent.needed)

    def branch(self, enough: float) -> Progression:
        """After `relax`, raise the integer bound until it passes `enough` or meets an attack."""
        if self._cost[np.isfinite(self._cost)].max() > _WIDEST_RANGE:
            return
        # Halfway to the next cost that an attack can have, or else just clear of the tolerance.
        cutoff = enough / self._scale * (1 + 3 * _RELATIVE_TOLERANCE) + 3 * _ABSOLUTE_TOLERANCE
        if self._unit > 0:
            cutoff = max(cutoff, (enough // self._unit + 0.5) * self._unit / self._scale)
        while True:
            progress = yield from self._solve(node_array(), cutoff)
            yield self._trusted(progress)
            if not progress.covers:
                return
            attack = np.flatnonzero(progress.covers[-1])
            if size_after(self._layers, attack) <= self._target:
                yield Step(0, attack=attack)
                return
            yield from self._add(self._finder.unmet(progress.covers * 2, self._target))
            if not self._is_unmet(progress.covers[-1]):
                yield from self._add(self._finder.survivors(progress.covers[-1], self._target))
            if not self._is_unmet(progress.covers[-1]):
                return

    def _is_unmet(self, cover: Array) -> bool:
        return bool((self._unsent.rows @ cover < self._unsent.needed).any())

    def _add(self, finding: Finding) -> Progression:
        demands = yield from translated(finding, Step)
        self._unsent = self._unsent.joined(demands)

    def _solve(self, dropped: Array, cutoff: float) -> Generator[Step, None, Progress]:
        while not self._is_waiting:
            self._is_waiting = next(self._solver) is not None
            yield Step(0)
        self._is_waiting = False
        kept = np.delete(np.arange(len(self._sent.needed)), dropped)
        progress = self._solver.send(Order(dropped, *self._unsent, cutoff))
        self._sent = Demands(self._sent.rows[kept], self._sent.needed[kept]).joined(self._unsent)
        self._unsent = self._none
        while progress is None or progress.covers is None:
            yield Step(0) if progress is None else self._trusted(progress)
            progress = next(self._solver)
        self._is_waiting = True
        finished: Progress = progress
        return finished

    def _trusted(self, progress: Progress) -> Step:
        bound = max(0.0, progress.bound) * (1 - _RELATIVE_TOLERANCE) - _ABSOLUTE_TOLERANCE
        return Step(progress.work, self._rounded_up(bound))

    def _rounded_up(self, scaled: float) -> float:
        cost = max(0.0, scaled) * self._scale
        return math.ceil(cost / self._unit) * self._unit if self._unit > 0 else cost
