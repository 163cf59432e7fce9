"""What each node's failure costs, and the worst attacks in order."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from nx_interdep._algorithms.common.best_so_far import best_in_time, compiled_engine
from nx_interdep._algorithms.common.impacts import losses_in_time
from nx_interdep._algorithms.common.standings import describe_standings, ranking_result, wanted
from nx_interdep._core.common.arrays import Array
from nx_interdep._core.common.ranking import Ranking
from nx_interdep._core.common.run import Run
from nx_interdep._core.mutual.prices import attack_budget
from nx_interdep._core.mutual.results import Attack
from nx_interdep._core.mutual.system import System
from nx_interdep._engines.drivers.ranking import Standings


def vitality(
    G_A: nx.Graph,
    G_B: nx.Graph,
    *,
    more_layers: Iterable[nx.Graph] = (),
    time_limit: float | None = None,
    progress: bool | None = None,
) -> dict[Hashable, int]:
    """Return by how much each node's failure alone lowers the size of the largest component.

    Each failure costs one step of the incremental cascade, which usually visits only the nodes
    near it. The nodes of most vitality need not be the worst to lose together: see
    :func:`worst_attacks`.

    Parameters
    ----------
    G_A, G_B : NetworkX graph
        Undirected networks on the same nodes.
    more_layers : iterable of NetworkX graphs, optional
        Further networks on the same nodes; see :func:`cascade`.
    time_limit : float, optional
        Seconds after which to stop. The result then holds only what was tried, with a warning.
    progress : bool, optional
        Whether to show progress, as in :func:`critical_nodes`.

    Returns
    -------
    dict
        For each node, in the order of `G_A`, the size when intact less the size without it.

    Raises
    ------
    SearchInterrupted
        On Ctrl-C. Its `best` holds what was tried.

    Examples
    --------
    >>> nxi.vitality(nx.path_graph(5), nx.cycle_graph(5))
    {0: 1, 1: 2, 2: 3, 3: 2, 4: 1}
    """
    run, system = Run(time_limit, progress), System(G_A, G_B, more_layers)
    with compiled_engine(run):
        from nx_interdep._engines.mutual import warming
        from nx_interdep._engines.mutual.ranking import losses

        return losses_in_time(losses(system.layers), system.nodes, int, run, warming.cascading)


def worst_attacks(
    G_A: nx.Graph,
    G_B: nx.Graph,
    k: float,
    *,
    count: int | None = 10,
    within: float | None = None,
    protected: Any = (),
    cost: str | Mapping[Any, float] | None = None,
    more_layers: Iterable[nx.Graph] = (),
    time_limit: float | None = None,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Ranking:
    """List the attacks on 1 to `k` nodes that leave the smallest largest component.

    Only *irreducible* attacks are listed: sparing any one of their nodes would do less harm. The
    search is that of :func:`critical_nodes`, and ten attacks take a few times as long as one.

    Parameters
    ----------
    G_A, G_B : NetworkX graph
        Undirected networks on the same nodes.
    k : int
        The most nodes to attack.
    count : int or None
        The most attacks to list, up to 10,000. With None, all are listed; past 10,000 the ranking
        stops with a warning, and is not complete.
    within : float, optional
        List only attacks that leave at most this much more than the worst. For every optimal
        attack, give ``within=0, count=None``.
    protected, cost, more_layers, time_limit, seed, n_jobs, progress : optional
        As in :func:`critical_nodes`.

    Returns
    -------
    Ranking
        A sequence of :class:`Attack`, worst first, and then smallest or cheapest first. It is
        `complete` unless a limit ended the search.

    Raises
    ------
    SearchInterrupted
        On Ctrl-C. Its `best` is the ranking so far.

    Examples
    --------
    >>> ranking = nxi.worst_attacks(nx.path_graph(7), nx.cycle_graph(7), 1, within=1)
    >>> [(nodes, size) for nodes, size in ranking]
    [({3}, 3), ({2}, 4), ({4}, 4)]
    """
    run, options = Run(time_limit, progress), wanted(count, within)
    system = System(G_A, G_B, more_layers)
    budget = attack_budget(system, k, protected, cost)

    def labels(nodes: Array) -> list[Hashable]:
        return system.labels(np.sort(ranker.nodes[nodes]))

    def attack(nodes: set[Hashable], size: float, bound: float) -> Attack:
        return Attack(nodes, int(size), int(bound), bool(size == bound))

    with compiled_engine(run, seed, n_jobs) as effort:
        from nx_interdep._engines.mutual import warming
        from nx_interdep._engines.mutual.ranking import Ranker

        ranker = Ranker(system.layers, budget.prices, budget.limit, effort)
        finish = partial(ranking_result, labels=labels, attack=attack)
        standings, kernels = ranker.standings(options), warming.for_proving(system.layers)
        return best_in_time(standings, run, describe_standings, finish, Standings(1.0), kernels)
