"""The incremental cascade as Python sees it: attack or restore nodes, for good or on trial."""

from __future__ import annotations

import math
from collections.abc import Generator

import numpy as np

from nx_interdep._core.common.arrays import Array, node_array
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.jit.compiling import by_address, kernel
from nx_interdep._engines.jit.trail import checkpoint, commit
from nx_interdep._engines.mutual.heuristic.forest import (
    ATTACKED,
    HOME,
    SIZE,
    Forest,
    largest,
    new_forest,
    roll_back,
)
from nx_interdep._engines.mutual.heuristic.incremental import regrow, remove, restore

_SLICE = 10_000_000

# These generators yield between slices of work, so that their callers can stop or report.
Sizes = Generator[None, None, Array]


class LiveCascade:
    """The end state of the cascade, kept up to date as the attack changes."""

    def __init__(self, layers: Layers, attack: Array | None = None) -> None:
        self.layers = layers.distinct()
        self._forest = new_forest(self.layers)
        if attack is not None:
            self._forest.table[HOME, attack] = ATTACKED
        _toggle(self._forest, node_array(), node_array(), 0, 0, True)

    @property
    def size(self) -> int:
        return max(1, int(self._forest.now.ceiling))

    @property
    def work(self) -> int:
        return int(self._forest.now.work)

    @property
    def attacked(self) -> Array:
        """Whether each node is attacked."""
        return np.asarray(self._forest.table[HOME] == ATTACKED)

    @property
    def homes(self) -> Array:
        """A label for each node's component; negative for a node that is alone."""
        return np.asarray(self._forest.table[HOME])

    def component_sizes(self) -> Array:
        """Return the size of each node's component."""
        return np.where(self.homes >= 0, self._forest.table[SIZE, self.homes.clip(0)], 1)

    def toggle(
        self,
        nodes: Array,
        *,
        growth: int | None = None,
        cap: int | None = None,
        work: float = math.inf,
    ) -> Sizes:
        """Attack or restore `nodes` in turn, until `work` ends; return the size after each.

        A change is undone if it raises the size by more than `growth`, or leaves it above `cap`.
        """
        growth, cap = (self.layers.n if limit is None else int(limit) for limit in (growth, cap))
        return self._work_through(nodes, growth, cap, work)

    def probe(self, nodes: Array, work: float = math.inf) -> Sizes:
        """Return the size that toggling each of `nodes` alone would leave, until `work` ends."""
        return self._work_through(nodes, 0, 0, work)

    def _work_through(self, nodes: Array, growth: int, cap: int, work: float) -> Sizes:
        nodes = node_array(nodes)
        sizes = np.zeros_like(nodes)
        done, stop = 0, self._forest.now.work + work
        while done < len(nodes) and self._forest.now.work < stop:
            done += _toggle(self._forest, nodes[done:], sizes[done:], growth, cap, False)
            yield
        return sizes[:done]


@kernel
def _toggle(forest: Forest, nodes: Array, sizes: Array, growth: int, cap: int, anew: bool) -> int:
    """Work through `nodes` for one slice, and return how many are done."""
    forest = by_address(forest)
    if anew:
        regrow(forest, 1)
    stop = forest.now.work + _SLICE
    size = largest(forest)
    done = 0
    while done < len(nodes) and forest.now.work < stop:
        before = checkpoint(forest)
        if forest.table[HOME, nodes[done]] == ATTACKED:
            restore(forest, nodes[done])
        else:
            remove(forest, nodes[done])
        sizes[done] = largest(forest)
        if sizes[done] > min(size + growth, cap):
            roll_back(forest, before)
        commit(forest)
        size = largest(forest)
        forest.now.work += 20
        done += 1
    return done
