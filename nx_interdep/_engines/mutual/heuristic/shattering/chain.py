"""One shattering run: cycles of cooling, each twice as long as the last."""

from __future__ import annotations

import copy
import math
from typing import Self

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.jit.compiling import writable_copy
from nx_interdep._engines.jit.random_numbers import new_dice
from nx_interdep._engines.mutual.heuristic.shattering.components import (
    ABSENT,
    Components,
    no_components,
)
from nx_interdep._engines.mutual.heuristic.shattering.cutting import cut, new_tally
from nx_interdep._engines.mutual.heuristic.shattering.ledger import Ledger, new_ledger
from nx_interdep._engines.mutual.heuristic.shattering.peeling import (
    REMOVED,
    Peeling,
    new_peeling,
    peel,
)

_FIRST_SWEEPS = 4
# On a large system nearly every move misses the cache, so slices are short, as far as copying the
# state for each allows.
_LONGEST_SLICE, _LEAST_WORK_PER_NODE = 10_000_000, 30
# Heat, as a share of what an attacked node costs on average.
_REHEAT, _COLDEST = (0.25, 0.45), 0.1


class Shatterer:
    """Looks for the cheapest attack that leaves no component of more than `cap` nodes."""

    _ledger: Ledger
    _state: Components | Peeling

    def __init__(self, cost: Array, cap: int, seed: int, number: int) -> None:
        self._allowed = np.isfinite(cost)
        # Protected nodes start out attacked like the rest, and are worth any trade to spare.
        self._cost = np.where(self._allowed, cost, 3 * cost[self._allowed].sum() or 1.0)
        self._random = np.random.default_rng([seed, number, 1])
        self.cap = cap
        self.work = 0
        self.sweeps = 0  # the length of the last cycle that ended
        self._reached = math.inf  # the least cost by then

    @property
    def best(self) -> tuple[Array, float]:
        """The cheapest attack so far, and its cost: infinite if it has a protected node."""
        if self.work == 0:
            return np.arange(len(self._cost)), math.inf
        nodes = np.sort(self._ledger.best[: self._ledger.now.best_count]).astype(np.int64)
        return nodes, float(self._cost[nodes].sum()) if self._allowed[nodes].all() else math.inf

    @property
    def certificate(self) -> tuple[Array, Array]:
        """Each node's fate and time in the present state, as in a `Peeling`."""
        if isinstance(self._state, Peeling):
            return self._state.fate, self._state.time
        return np.where(self._state.label == ABSENT, REMOVED, 0), np.zeros(len(self._cost))

    @property
    def in_cycle(self) -> bool:
        return self.work > 0 and bool(self._ledger.now.steps > 0)

    def may_reach(self, cost: float) -> bool:
        """Tell whether longer cycles look like getting down to `cost`."""
        return self.sweeps == 0 or self._reached <= cost * (1.02 + 1.5 / math.sqrt(self.sweeps))

    def advanced(self, layers: Layers, work: int) -> Self:
        """Return a copy that has moved for about `work`, or to the end of its cycle."""
        chain = copy.copy(self)
        chain._random = copy.deepcopy(self._random)
        if self.work > 0:
            chain._ledger = writable_copy(self._ledger, "cost")
            chain._state = writable_copy(self._state, **_adjacency(layers))
        if not self.in_cycle or chain._ledger.now.cap > chain.cap:
            chain._reheat(layers)
        now = chain._ledger.now
        now.work = now.recorded = 0
        # Rounding builds up in the running sums, and a large cost wipes out the small ones.
        now.spent = self._cost[chain._ledger.attack[: now.count]].sum()
        now.best_spent = self._cost[chain._ledger.best[: now.best_count]].sum()
        work = min(work, max(_LONGEST_SLICE, _LEAST_WORK_PER_NODE * layers.n))
        if now.count == 0:
            now.steps = 0
        elif isinstance(chain._state, Peeling):
            peel(chain._state, chain._ledger, work)
        else:
            cut(chain._state, new_tally(layers.n), chain._ledger, work)
        chain.work += int(now.work) + layers.n + 20_000
        if now.steps <= 0:
            chain.sweeps, chain._reached = chain._next_sweeps, chain.best[1]
        return chain

    @property
    def _next_sweeps(self) -> int:
        return min(max(_FIRST_SWEEPS, 2 * self.sweeps), 2**30)

    def _reheat(self, layers: Layers) -> None:
        cap, several = self.cap, len(layers.links) > 1
        if several:  # A move costs as much as its cluster, so short cycles keep those small.
            cap = min(cap, 2 * math.isqrt(self._next_sweeps))
        if self.work == 0 or self._ledger.now.cap > cap:
            order = np.append(layers.hubs_first(self._allowed), np.flatnonzero(~self._allowed))
            dice = new_dice(int(self._random.integers(2**62)))
            self._ledger = new_ledger(self._cost, order, cap, dice)
            self._state = new_peeling(layers) if several else no_components(layers)
        now = self._ledger.now
        attack = self._ledger.attack[: now.count]
        prices = self._cost[attack[self._allowed[attack]]]
        unit = prices.mean() if len(prices) > 0 else self._cost.min()
        now.cap, now.steps = cap, self._next_sweeps * layers.n
        now.coldness = 1 / (unit * self._random.uniform(*_REHEAT))
        now.cooling = (1 / (unit * _COLDEST) - now.coldness) / now.steps


def _adjacency(layers: Layers) -> dict[str, Array]:
    start, neighbors = layers.adjacency
    return {"start": start if len(start) > 1 else start[0], "neighbors": neighbors}
