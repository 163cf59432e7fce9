"""The two phases in order. Every attack that a solver reports is checked by a plain cascade."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing
from functools import partial
from typing import NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array, Solution, node_array
from nx_interdep._core.common.steps import reporting
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.mutual.stages import run_stages, size_after
from nx_interdep._engines.process.child import reports_of

# Named, not imported: the solvers are loaded only in their own process.
_SAT, _ILP = f"{__package__}.sat", f"{__package__}.ilp"
_solver_reports = partial(reports_of, advice="Try another solver, or the default method.")


class Longest(NamedTuple):
    stages: int
    attack: Array


def ilp_solvers() -> list[str]:
    """Ask the child, since HiGHS in the user's process would clash with the copy in OR-Tools."""
    (names,) = (report for report in _solver_reports(_ILP, "list_solvers") if report is not None)
    return list(names)


def phase_one(
    layers: Layers, allowed: Array, k: int, sat_solver: str
) -> Generator[Longest, None, int]:
    """Yield the longest cascade found so far, and return l_max."""
    attack = layers.hubs_first(allowed)[:k]
    longest = Longest(len(run_stages(layers, attack).losses), attack)
    yield longest
    with closing(
        _solver_reports(_SAT, "longest_cascade", layers, allowed, k, sat_solver)
    ) as reports:
        for report in reports:
            if report is not None and report[0] > longest.stages:
                longest = Longest(*report)
            yield longest
    return longest.stages


def both_phases(
    layers: Layers, allowed: Array, k: int, sat_solver: str, solver: str
) -> Generator[Solution, None, None]:
    """Yield the best attack and bound so far, until they meet."""
    best = yield from _greedy_start(layers, allowed, k)
    if best.value == 1:
        return
    stages = yield from reporting(phase_one(layers, allowed, k, sat_solver), best)
    known = best.value
    with closing(
        _solver_reports(_ILP, "improve", layers, allowed, k, stages, known, solver)
    ) as reports:
        for report in reports:
            attack, bound = report or (None, 1)
            # The ILP looks only below the starting size, so its bound holds only up to there.
            best = best._replace(lower_bound=max(best.lower_bound, min(bound, known)))
            if attack is not None and len(attack) == k:
                best = _better(best, layers, attack)
            yield best


def _better(best: Solution, layers: Layers, attack: Array) -> Solution:
    size = size_after(layers, attack)
    return best._replace(nodes=attack, value=size) if size < best.value else best


def _greedy_start(layers: Layers, allowed: Array, k: int) -> Generator[Solution, None, Solution]:
    """Find an upper bound with the plain cascade, so that this method needs no compiling."""
    hubs = layers.hubs_first(allowed)
    best = Solution(hubs[:k], size_after(layers, hubs[:k]), 1)
    chosen, candidates = node_array(), hubs.tolist()
    yield best
    for _ in range(k):
        sizes = []
        for node in candidates:
            sizes.append(size_after(layers, np.append(chosen, node)))
            yield best
        chosen = np.append(chosen, candidates.pop(int(np.argmin(sizes))))
    best = _better(best, layers, chosen)
    yield best
    return best
