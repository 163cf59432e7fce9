"""A good attack on a system of any size, with no proof."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import networkx as nx

from nx_interdep._algorithms.common.best_so_far import best_in_time, compiled_engine
from nx_interdep._algorithms.mutual.results import attack_result
from nx_interdep._core.common.checks import whole_number
from nx_interdep._core.common.run import Run
from nx_interdep._core.mutual.prices import attack_budget
from nx_interdep._core.mutual.results import Attack
from nx_interdep._core.mutual.system import System

_DEFAULT_STEPS = 50_000


def annealing_attack(
    G_A: nx.Graph,
    G_B: nx.Graph,
    k: float,
    *,
    protected: Any = (),
    cost: str | Mapping[Any, float] | None = None,
    more_layers: Iterable[nx.Graph] = (),
    steps: int | None = None,
    time_limit: float | None = None,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Attack:
    """Look for `k` nodes whose failure leaves a small largest component, by simulated annealing.

    It starts from hubs chosen by adaptive degree, and swaps one attacked node at a time. A swap
    costs about as much as the nodes it cuts off or brings back, and a whole cascade at worst.
    Where `k` may be enough for a collapse, it also anneals the collapse itself, by local moves.

    The result is never worse than those of :func:`greedy_attack` and :func:`maxcas_attack`, where
    they take under a tenth of the time limit together. With no time limit they run if ``k * n`` is
    at most 50 million. They know no costs, so with unequal ones they do not run.

    Parameters
    ----------
    G_A, G_B : NetworkX graph
        Undirected networks on the same nodes.
    k : int
        How many nodes to attack.
    protected, cost, more_layers : optional
        As in :func:`critical_nodes`.
    steps : int, optional
        Swaps per worker. By default 50,000, or as many as fit if there is a time limit. Annealing
        the collapse takes about as long again at most.
    time_limit : float, optional
        Seconds after which to return the best so far. Compilation does not count.
    seed : integer, random_state, or None
        As in NetworkX. The same `seed`, `steps` and `n_jobs` give the same result.
    n_jobs : int, optional
        Independent runs at once, as in joblib.
    progress : bool, optional
        Whether to show progress, as in :func:`critical_nodes`.

    Returns
    -------
    Attack
        Unpacks as ``nodes, size``. Nothing is proved, so `lower_bound` is 1 unless there was no
        choice.

    See Also
    --------
    critical_nodes : The same annealing, with part of the time spent on a bound.

    Examples
    --------
    >>> nxi.annealing_attack(nx.path_graph(11), nx.cycle_graph(11), 2, steps=1000, seed=0)
    Attack(nodes={3, 7}, size=3, lower_bound=1, optimal=False)
    """
    run = Run(time_limit, progress)
    system = System(G_A, G_B, more_layers)
    budget = attack_budget(system, k, protected, cost)
    moves = _DEFAULT_STEPS if run.limit == math.inf else math.inf
    moves = moves if steps is None else whole_number(steps, "steps")
    finish = partial(attack_result, system, budget)
    with compiled_engine(run, seed, n_jobs) as effort:
        from nx_interdep._engines.mutual import warming
        from nx_interdep._engines.mutual.attacks import annealed_attack

        effort = effort._replace(steps=moves)
        solutions = annealed_attack(system.layers, budget.prices, budget.limit, effort, run)
        kernels = warming.for_annealing(system.layers, warming.articulating)
        return best_in_time(
            solutions, run, lambda best: f"best size {best.value:.0f}", finish, warming=kernels
        )
