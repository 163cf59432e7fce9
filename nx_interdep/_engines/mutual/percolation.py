"""Random failures: one incremental pass over a random order per trial."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.common.steps import complete
from nx_interdep._core.common.workers import Effort
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.mutual.heuristic.toggles import LiveCascade

# Small systems run several trials per task, about this many nodes in all.
_NODES_PER_TASK = 30_000


def random_failures(
    layers: Layers, counts: Array, trials: int, effort: Effort
) -> Iterator[list[Array]]:
    """Yield the trials finished so far: each is the size after each count of failures."""
    finished: list[Array] = []
    yield finished
    workers = effort.workers
    share = max(1, min(_NODES_PER_TASK // layers.n, trials // workers.count))
    tasks = [
        (layers.distinct(), counts, effort.seed, range(trials)[first : first + share])
        for first in range(0, trials, share)
    ]
    for first in range(0, len(tasks), workers.count):
        for sizes in workers.map(_run_trials, tasks[first : first + workers.count]):
            finished += sizes
        yield finished


def _run_trials(layers: Layers, counts: Array, seed: int, trials: range) -> list[Array]:
    results = []
    for trial in trials:
        # A trial's order depends on its number alone, not on the worker that gets it.
        order = np.random.default_rng([seed, trial]).permutation(layers.n)
        fewest, most = counts.min(initial=layers.n), counts.max(initial=0)
        state = LiveCascade(layers, order[:fewest])
        sizes = np.append(state.size, complete(state.toggle(order[fewest:most])))
        results.append(sizes[counts - fewest])
    return results
