"""One ordering run: shatter the system, then anneal the timetable, in ever longer cycles."""

from __future__ import annotations

import copy
import math
from typing import Self

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.jit.compiling import writable_copy
from nx_interdep._engines.jit.random_numbers import new_dice
from nx_interdep._engines.mutual.heuristic.ordering.moves import Sweep, shuffle
from nx_interdep._engines.mutual.heuristic.ordering.timetable import (
    Timetable,
    new_timetable,
    tighten,
)
from nx_interdep._engines.mutual.heuristic.shattering.chain import Shatterer
from nx_interdep._engines.mutual.heuristic.shattering.peeling import REMOVED

_LARGEST_CLUSTER = 32
_MOST_SWEEPS = 2**16
_REHEAT, _COLDEST = (0.03, 0.12), 0.002
# A timetable is dropped for a shattering that needs only this share of its attacks.
_WORTH_STARTING_OVER = 0.97
_SPARE_TIME = 20  # room for attacks after the last
_OVERHEAD = 30_000


class Orderer:
    """Looks for an order that soon leaves only small components."""

    def __init__(self, cost: Array, seed: int, number: int) -> None:
        self._allowed = np.isfinite(cost)
        self._cap = min(_LARGEST_CLUSTER, math.isqrt(len(cost)))
        self._shatterer = Shatterer(cost, self._cap, seed, number)
        self._dice = new_dice(seed, number, 2)
        self._random = np.random.default_rng([seed, number, 2])
        self._table: Timetable | None = None
        self._sweep: Sweep
        self._heats: list[float] = []  # of the sweeps left in this cycle, last first
        self._sweeps = 1  # in this cycle
        self._steps = 0  # left in this sweep
        self.work = 0
        self.order: Array | None = None  # set by the call that ends a cycle

    def advanced(self, layers: Layers, work: int) -> Self:
        """Return a copy that has moved for about `work`, or to the end of a stage."""
        chain = copy.copy(self)
        chain._random, chain._dice = copy.deepcopy(self._random), np.array(self._dice)
        chain._heats, chain.order = list(self._heats), None
        if chain._table is None or (not chain._in_cycle and chain._shattering_is_due):
            chain._shatter(layers, work)
            return chain
        if not chain._in_cycle:
            chain._reheat()
        chain._table = writable_copy(chain._table, **layers.adjacency._asdict())
        chain._anneal(chain._table, work)
        return chain

    @property
    def _in_cycle(self) -> bool:
        return bool(self._heats or self._steps)

    @property
    def _shattering_is_due(self) -> bool:
        shatterer = self._shatterer
        hopeful = shatterer.may_reach(self._worth_starting_over)
        return shatterer.in_cycle or (hopeful and shatterer.work < self.work / 3)

    def _shatter(self, layers: Layers, work: int) -> None:
        before, self._shatterer = self._shatterer, self._shatterer.advanced(layers, work)
        self.work += self._shatterer.work - before.work
        if self._shatterer.sweeps == before.sweeps:
            return
        fate, time = self._shatterer.certificate
        attack = layers.hubs_first(fate == REMOVED)
        if 0 < len(attack) < self._worth_starting_over and self._allowed[attack].all():
            self._table = new_timetable(layers, fate, time, self._cap)
            self._table.time[attack] = np.arange(len(attack))
        if self._table is not None:
            self._reheat()

    @property
    def _worth_starting_over(self) -> float:
        return math.inf if self._table is None else _WORTH_STARTING_OVER * len(_order(self._table))

    def _reheat(self) -> None:
        self._sweeps = min(2 * self._sweeps, _MOST_SWEEPS)
        self._heats = np.geomspace(_COLDEST, self._random.uniform(*_REHEAT), self._sweeps).tolist()

    def _anneal(self, table: Timetable, work: int) -> None:
        table.now.work = 0
        while table.now.work < work and self._in_cycle:
            if self._steps == 0:
                self._begin_sweep(table)
            sweep = writable_copy(self._sweep, "allowed", "attack", "standing", dice=self._dice)
            self._steps = shuffle(table, sweep, self._steps, int(work - table.now.work))
        self.work += int(table.now.work)
        if not self._in_cycle:
            self.order = _order(table)

    def _begin_sweep(self, table: Timetable) -> None:
        """Make each attack's time its rank again, and count the nodes standing at each."""
        n, attack, by_time = len(table.time), _order(table), np.argsort(table.time)
        table.time[attack] = np.arange(len(attack)) + 0.5
        tighten(table, by_time)
        lost = np.bincount(table.time.astype(np.int64) + 1, minlength=len(attack) + _SPARE_TIME)
        standing = n - np.cumsum(lost, dtype=float)
        self._sweep = Sweep(self._allowed, attack, standing, self._heats.pop(), self._dice)
        self._steps = n if len(attack) > 0 else 0
        table.now.work += 10 * n + _OVERHEAD


def _order(table: Timetable) -> Array:
    attack = np.flatnonzero(table.fate == REMOVED)
    return attack[np.argsort(table.time[attack], kind="stable")]
