"""The covering bound for the two goals: on the cost for a size, and on the size for a budget."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from contextlib import closing

import numpy as np

from nx_interdep._engines.drivers.problem import Bounds
from nx_interdep._engines.mutual.bounds.cover import Cover, Step
from nx_interdep._engines.mutual.heuristic.annealing import MutualAnnealing
from nx_interdep._engines.mutual.stages import size_after

LARGEST_TARGET = 48
# On more nodes, or nodes and links, one linear program takes minutes.
_MOST_NODES, _LARGEST_SYSTEM = 20_000, 300_000
# Charged in advance, so that a short proof ends before the solver is loaded.
_LOADING_WORK = 150_000_000


def cost_covers(annealing: MutualAnnealing, max_size: int) -> Bounds:
    """Yield costs below which no attack reaches `max_size`."""

    def bounds(cover: Cover) -> Bounds:
        yield from ((step.work, step.cost) for step in cover.relax(max_size))
        for step in cover.branch(lambda: annealing.value - annealing.step(annealing.value)):
            yield step.work, step.cost
            yield from _offering(annealing, step)

    if max_size <= LARGEST_TARGET:
        yield _LOADING_WORK, 0
        yield from _with_cover(annealing, bounds)


def size_covers(annealing: MutualAnnealing, budget: float) -> Bounds:
    """Yield sizes that no attack within `budget` gets below."""

    def bounds(cover: Cover) -> Bounds:
        lower = size_after(annealing.layers, np.flatnonzero(annealing.prices.allowed))
        beyond = LARGEST_TARGET + 1  # The linear bound falls short from here on.
        yield 0, lower
        while (lower := max(lower, int(annealing.least))) <= LARGEST_TARGET:
            middle = (lower + min(beyond, int(annealing.value)) - 1) // 2
            target = max(lower, min(2 * lower, middle))
            for step in cover.relax(target):
                yield step.work, 0
                if step.cost > budget:
                    lower = target + 1
            if lower < target:
                beyond = target
            elif lower == target:
                for step in cover.branch(lambda: budget):
                    lower = target + 1 if step.cost > budget else lower
                    yield step.work, lower
                    yield from _offering(annealing, step, budget)
                if lower == target:
                    return
            yield 0, lower

    yield _LOADING_WORK, 0
    # Where a giant survives, the mixture does better than any target in reach.
    if annealing.value <= 2 * LARGEST_TARGET:
        yield from _with_cover(annealing, bounds)


def _offering(annealing: MutualAnnealing, step: Step, budget: float = float("inf")) -> Bounds:
    if step.attack is not None and annealing.prices.of(step.attack) <= budget:
        yield from ((0, 0) for _ in annealing.offer(step.attack))


def _with_cover(annealing: MutualAnnealing, bounds: Callable[[Cover], Bounds]) -> Bounds:
    if annealing.layers.n > _MOST_NODES or annealing.layers.size > _LARGEST_SYSTEM:
        return
    with closing(Cover(annealing.layers, annealing.prices)) as cover:
        try:
            yield from bounds(cover)
        except (OSError, RuntimeError, MemoryError) as error:
            message = f"The search goes on without its covering bound: {error}"
            warnings.warn(message, RuntimeWarning, stacklevel=1)
