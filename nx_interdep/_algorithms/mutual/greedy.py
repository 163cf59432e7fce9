"""The paper's two heuristics."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import networkx as nx

from nx_interdep._algorithms.common.best_so_far import best_in_time, compiled_engine
from nx_interdep._algorithms.mutual.results import attack_result
from nx_interdep._core.common.arrays import Solution, node_array
from nx_interdep._core.common.run import Run
from nx_interdep._core.mutual.prices import attack_budget
from nx_interdep._core.mutual.results import Attack
from nx_interdep._core.mutual.system import System


def greedy_attack(
    G_A: nx.Graph,
    G_B: nx.Graph,
    k: int,
    *,
    protected: Any = (),
    more_layers: Iterable[nx.Graph] = (),
    progress: bool | None = None,
) -> Attack:
    """Attack `k` nodes one by one, each time the one that leaves the smallest size.

    This is Algorithm 3 of Hida and Tsuchiya. Ties go to the node with most links to unattacked
    nodes in both networks, then to the first in `G_A`. It runs up to ``k * n`` incremental
    cascades.

    Parameters
    ----------
    G_A, G_B : NetworkX graph
        Undirected networks on the same nodes.
    k : int
        How many nodes to attack.
    protected, more_layers, progress : optional
        As in :func:`critical_nodes`.

    Returns
    -------
    Attack
        Unpacks as ``nodes, size``, with the nodes as chosen in `order`. Nothing is proved, so
        `lower_bound` is 1 unless there was no choice.

    See Also
    --------
    maxcas_attack, critical_nodes

    Examples
    --------
    >>> attack = nxi.greedy_attack(nx.path_graph(8), nx.cycle_graph(8), 2)
    >>> attack.order, attack.size
    ((3, 5), 3)
    """
    return _one_by_one(
        System(G_A, G_B, more_layers), k, protected, Run(None, progress), maxcas=False
    )


def maxcas_attack(
    G_A: nx.Graph,
    G_B: nx.Graph,
    k: int,
    *,
    protected: Any = (),
    more_layers: Iterable[nx.Graph] = (),
    progress: bool | None = None,
) -> Attack:
    """Attack `k` nodes one by one, each time the articulation node that leaves the smallest size.

    This is Algorithm 4 of Hida and Tsuchiya, their form of Max-Cas. Candidates are the
    articulation nodes of either network once the nodes chosen so far are removed. If there is
    none, nothing is simulated and all nodes tie. Ties are broken as in :func:`greedy_attack`.

    Parameters
    ----------
    G_A, G_B : NetworkX graph
        Undirected networks on the same nodes.
    k : int
        How many nodes to attack.
    protected, more_layers, progress : optional
        As in :func:`critical_nodes`.

    Returns
    -------
    Attack
        As for :func:`greedy_attack`.

    See Also
    --------
    greedy_attack, critical_nodes

    Examples
    --------
    >>> nxi.maxcas_attack(nx.barbell_graph(3, 1), nx.cycle_graph(7), 1).order
    (3,)
    """
    return _one_by_one(
        System(G_A, G_B, more_layers), k, protected, Run(None, progress), maxcas=True
    )


def _one_by_one(system: System, k: int, protected: Any, run: Run, maxcas: bool) -> Attack:
    budget = attack_budget(system, k, protected)
    count, allowed = budget.nodes, budget.prices.allowed

    def finish(order: list[int]) -> Attack:
        chosen = node_array(order)
        attack = attack_result(system, budget, Solution(chosen, system.layers.n, 1))
        if count in (0, allowed.sum()):
            attack = replace(attack, lower_bound=attack.size, optimal=True)
        return replace(attack, order=tuple(system.labels(chosen)))

    with compiled_engine(run):
        from nx_interdep._engines.mutual.heuristic.one_by_one import choose_one_by_one

        orders = choose_one_by_one(system.layers, allowed, count, maxcas)
        return best_in_time(
            orders, run, lambda order: f"{len(order)} of {count} nodes chosen", finish
        )
