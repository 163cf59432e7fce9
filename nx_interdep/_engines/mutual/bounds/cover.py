"""The covering bound, which is strong when the target is small.

The cheapest way to meet some of the demands on an attack costs no more than the cheapest attack.
Demands are added where the last solution falls short: first to the linear program, until that
stops gaining, and then to the integer one.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from typing import NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array, node_array
from nx_interdep._core.common.budget import Prices
from nx_interdep._core.common.steps import translated
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.mutual.bounds.demands import Demands, Finder, Finding
from nx_interdep._engines.mutual.bounds.program import Ended, Order, solve_orders
from nx_interdep._engines.mutual.stages import size_after
from nx_interdep._engines.process.child import reports_of

# HiGHS's integer bound is lowered by this share of itself, and this share of the cheapest cost.
_RELATIVE_TOLERANCE, _ABSOLUTE_TOLERANCE = 1e-6, 1e-4
# Its word is not taken at all if one node costs more than this many times another.
_WIDEST_RANGE = 1e4
# The linear program sees no cost above this, since HiGHS would fail or take it for infinite.
_DEAREST = 1e9
# An integer program is stopped for its bound so far after this work, and the next after more.
_FIRST_PATIENCE, _PATIENCE_GROWTH = 20_000_000, 8
# The linear program has stalled once three rounds raise it by less than this share.
_STALLED = 0.003
_SLACK = 1.2
_POLLS_AT_CLOSE = 6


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
    # Each operation is off by at most half a last place, and a load takes one for each row.
    operations = 4 + np.bincount(demands.rows.indices, minlength=len(cost))
    return earned - excess - math.ulp(1.0) * (4 * earned + float(operations @ load))


def _lowered(bound: float) -> float:
    return bound * (1 - _RELATIVE_TOLERANCE) - _ABSOLUTE_TOLERANCE if math.isfinite(bound) else 0.0


class Cover:
    """One program, for targets that some attack reaches. Its demands hold for lower ones too."""

    def __init__(self, layers: Layers, prices: Prices) -> None:
        costs = prices.cost[prices.allowed]
        self._is_narrow = costs.max() <= _WIDEST_RANGE * costs.min()
        self._scale = float(costs.min() if self._is_narrow else np.median(costs))
        self._layers, self._unit, self._cost = layers, prices.unit, prices.cost / self._scale
        self._finder = Finder(layers, self._cost)
        self._none = self._sent = self._unsent = Demands.of(layers.n, [])
        seen = np.where(prices.allowed, np.minimum(self._cost, _DEAREST), np.inf)
        self._solver = reports_of(
            solve_orders.__module__, solve_orders.__name__, seen, in_turn=True
        )
        self._is_waiting = False
        self._target = 0

    def close(self) -> None:
        with closing(self._solver), suppress(StopIteration, RuntimeError):
            # A solver that is waiting for orders ends by itself, and its process is used again.
            for _ in range(_POLLS_AT_CLOSE if self._is_waiting else 0):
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
            ended = yield from self._solve(dropped)
            assert ended.duals is not None
            values.append(dual_bound(self._sent, self._cost, ended.duals))
            yield Step(ended.work, self._rounded_up(values[-1]))
            cover, dropped = ended.covers[0], node_array()
            if len(values) % 3 == 0:
                dropped = np.flatnonzero(self._sent.rows @ cover > _SLACK * self._sent.needed)

    def branch(self, enough: Callable[[], float]) -> Progression:
        """After `relax`, raise the integer bound until it passes `enough` or meets an attack."""
        patience, proved = _FIRST_PATIENCE, 0.0

        def should_stop(work: int, prospect: float) -> bool:
            cost = self._rounded_up(_lowered(prospect))
            return cost > enough() or (work > patience and cost > proved)

        while self._is_narrow and proved <= enough():
            ended = yield from self._solve(node_array(), should_stop)
            proved = max(proved, self._vouched_for(ended))
            yield Step(ended.work, proved)
            if not ended.is_optimal:
                patience *= _PATIENCE_GROWTH
                continue
            cover = ended.covers[-1]
            if size_after(self._layers, np.flatnonzero(cover)) <= self._target:
                yield Step(0, attack=np.flatnonzero(cover))
                return
            yield from self._add(self._finder.unmet(ended.covers * 2, self._target))
            if not self._is_unmet(cover):
                yield from self._add(self._finder.survivors(cover, self._target))
            if not self._is_unmet(cover):
                return

    def _is_unmet(self, cover: Array) -> bool:
        return bool((self._unsent.rows @ cover < self._unsent.needed).any())

    def _add(self, finding: Finding) -> Progression:
        demands = yield from translated(finding, Step)
        self._unsent = self._unsent.joined(demands)

    def _solve(
        self, dropped: Array, should_stop: Callable[[int, float], bool] | None = None
    ) -> Generator[Step, None, Ended]:
        """Solve the linear program or, given a rule for stopping it, the integer one."""
        while not self._is_waiting:
            self._is_waiting = next(self._solver) is not None
            yield Step(0)
        self._is_waiting = False
        kept = np.delete(np.arange(len(self._sent.needed)), dropped)
        report = self._solver.send(Order(dropped, *self._unsent, should_stop is not None))
        self._sent = Demands(self._sent.rows[kept], self._sent.needed[kept]).joined(self._unsent)
        self._unsent, work = self._none, 0
        while not isinstance(report, Ended):
            spent, prospect = report or (0, 0.0)
            work += spent
            yield Step(spent)
            report = self._solver.send(should_stop is not None and should_stop(work, prospect))
        self._is_waiting = True
        return report

    def _vouched_for(self, ended: Ended) -> float:
        """Return an integer program's bound, unless one of the solver's own covers refutes it."""
        if any(self._cost[cover > 0].sum() < _lowered(ended.bound) for cover in ended.covers):
            raise RuntimeError("HiGHS gave a bound above the cost of one of its own solutions.")
        return self._rounded_up(_lowered(ended.bound))

    def _rounded_up(self, scaled: float) -> float:
        cost = max(0.0, scaled) * self._scale
        return math.ceil(cost / self._unit) * self._unit if self._unit > 0 else cost
