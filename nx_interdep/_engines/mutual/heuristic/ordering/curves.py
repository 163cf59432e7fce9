"""An order of attack, measured."""

from __future__ import annotations

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.mutual.heuristic.starts import take_hubs
from nx_interdep._engines.mutual.heuristic.toggles import LiveCascade
from nx_interdep._engines.mutual.stages import size_after


class Curve(NamedTuple):
    """An order, and the size after each of its nodes."""

    order: Array
    sizes: Array

    @property
    def area(self) -> int:
        return int((self.sizes - self.sizes[-1:]).sum())


Curves = Generator[None, None, list[Curve]]


class Gauge:
    """Measures orders on one system. `cost` is 1, or infinite for a protected node."""

    def __init__(self, layers: Layers, cost: Array) -> None:
        self.layers, self.cost = layers, cost
        self.least = size_after(layers, np.flatnonzero(np.isfinite(cost)))
        self.work = 0

    def measure(self, order: Array) -> Generator[None, None, Curve]:
        """Return the curve of `order`, cut or extended by hubs to end at the least size."""
        state = LiveCascade(self.layers)
        sizes = yield from state.toggle(order)
        if state.size > self.least:
            state_before = LiveCascade(self.layers, order)
            tail = yield from take_hubs(state, self.cost, self.least)
            order = np.append(order, tail)
            sizes = np.append(sizes, (yield from state_before.toggle(tail)))
        self.work += 2 * state.work
        length = 1 + int(np.argmax(sizes == self.least))
        return Curve(order[:length], sizes[:length])
