"""Random failure."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_interdep._algorithms.common.best_so_far import best_in_time, compiled_engine
from nx_interdep._core.common.arrays import node_array
from nx_interdep._core.common.checks import real_number, whole_number
from nx_interdep._core.common.run import Run
from nx_interdep._core.mutual.system import System


def percolation_curve(
    G_A: nx.Graph,
    G_B: nx.Graph,
    fractions: Iterable[float],
    *,
    trials: int = 10,
    more_layers: Iterable[nx.Graph] = (),
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> NDArray[np.float64]:
    """Return the share of nodes in the largest component after random failures.

    A trial fails the nodes in one random order and reads the size off as it passes each fraction,
    so more fractions cost next to nothing. Trials are independent of each other.

    Parameters
    ----------
    G_A, G_B : NetworkX graph
        Undirected networks on the same nodes.
    fractions : iterable of float
        The shares of the nodes that fail, from 0 to 1, each rounded to a whole number of nodes.
    trials : int
        How many random orders to draw.
    more_layers : iterable of NetworkX graphs, optional
        As in :func:`cascade`.
    seed, n_jobs, progress : optional
        As in :func:`critical_nodes`. A seed gives the same numbers for any `n_jobs`.

    Returns
    -------
    ndarray of shape (len(fractions), trials)
        Size divided by the node count.

    Raises
    ------
    SearchInterrupted
        On Ctrl-C. Its `best` has the columns of the finished trials.

    Examples
    --------
    >>> G = nx.complete_graph(10)
    >>> nxi.percolation_curve(G, G, [0, 0.3], trials=2, seed=0).tolist()
    [[1.0, 1.0], [0.7, 0.7]]
    """
    run, system = Run(None, progress), System(G_A, G_B, more_layers)
    n, trials = system.layers.n, whole_number(trials, "trials", 1)
    if not isinstance(fractions, Iterable):
        raise TypeError(f"fractions must be an iterable of numbers, such as [{fractions!r}].")
    shares = [real_number(fraction, "Each of fractions") for fraction in fractions]
    if any(share > 1 for share in shares):
        raise ValueError(f"fractions go from 0 to 1, but one is {max(shares)}.")
    counts = node_array([round(share * n) for share in shares])
    with compiled_engine(run, seed, n_jobs) as effort:
        from nx_interdep._engines.mutual.percolation import random_failures

        curve: NDArray[np.float64] = best_in_time(
            random_failures(system.layers, counts, trials, effort),
            run,
            lambda done: f"{len(done)} of {trials} trials",
            lambda done: np.array(done, float).reshape(len(done), len(counts)).T / n,
        )
    return curve
