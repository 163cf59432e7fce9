"""Attacks as orders: how size falls as nodes fail one after another."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from nx_interdep._algorithms.common.best_so_far import best_in_time, compiled_engine
from nx_interdep._core.common.arrays import Array, node_array
from nx_interdep._core.common.run import Run
from nx_interdep._core.common.steps import complete
from nx_interdep._core.mutual.prices import node_prices
from nx_interdep._core.mutual.system import System


def attack_curve(
    G_A: nx.Graph, G_B: nx.Graph, order: Iterable[Any], *, more_layers: Iterable[nx.Graph] = ()
) -> list[int]:
    """Return the size of the largest component after each removal of an order.

    The cascade is kept up to date rather than run again, so the whole curve usually costs about
    as much as a few dozen cascades. At worst each removal costs one.

    Parameters
    ----------
    G_A, G_B : NetworkX graph
        Undirected networks on the same nodes.
    order : iterable of nodes, or dict of scores
        The nodes to attack, each once. A dict of numbers, as NetworkX's centralities return, is
        taken from the highest score down, with ties in the order of `G_A`.
    more_layers : iterable of NetworkX graphs, optional
        Further networks on the same nodes; see :func:`cascade`.

    Returns
    -------
    list of int
        Item i is the size once the first i + 1 nodes are attacked.

    Raises
    ------
    NodeNotFound
        If `order` names an unknown node.
    ValueError
        If it names a node twice.

    Examples
    --------
    >>> G_A, G_B = nx.path_graph(5), nx.cycle_graph(5)
    >>> nxi.attack_curve(G_A, G_B, [0, 2, 3])
    [4, 2, 1]
    >>> nxi.attack_curve(G_A, G_B, nx.betweenness_centrality(G_A))
    [2, 2, 1, 1, 1]
    """
    system = System(G_A, G_B, more_layers)
    nodes = _ordered_numbers(system, order)
    with compiled_engine(Run(progress=None)):
        from nx_interdep._engines.mutual.heuristic.toggles import LiveCascade

        sizes: list[int] = complete(LiveCascade(system.layers).toggle(nodes)).tolist()
    return sizes


def dismantling_order(
    G_A: nx.Graph,
    G_B: nx.Graph,
    *,
    protected: Any = (),
    more_layers: Iterable[nx.Graph] = (),
    time_limit: float | None = 10,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> tuple[list[Hashable], list[int]]:
    """Find an order of attack that brings size down to 1 with a small area under its curve.

    The area is the sum of size - 1 over all removals. The search anneals whole orders and
    stretches of the best one, and proves nothing. It ends at the time limit, or sooner once many
    attempts in a row have failed.

    Parameters
    ----------
    G_A, G_B : NetworkX graph
        Undirected networks on the same nodes.
    protected, more_layers : optional
        As in :func:`critical_nodes`.
    time_limit : float or None
        Seconds after which to return the best so far. One complete order is always measured.
    seed, n_jobs, progress : optional
        As in :func:`critical_nodes`.

    Returns
    -------
    order : list
        The nodes to attack, ending with the one that brings size to 1, or to the least that
        the protected nodes allow.
    sizes : list of int
        The size after each removal, as :func:`attack_curve` gives it.

    Examples
    --------
    >>> order, sizes = nxi.dismantling_order(nx.path_graph(7), nx.cycle_graph(7), seed=0)
    >>> order[0], sizes
    (3, [3, 3, 1])
    """
    run = Run(time_limit, progress)
    system = System(G_A, G_B, more_layers)
    allowed = node_prices(system, protected).allowed
    with compiled_engine(run, seed, n_jobs) as effort:
        from nx_interdep._engines.mutual import warming
        from nx_interdep._engines.mutual.heuristic.dismantling import dismantle
        from nx_interdep._engines.mutual.heuristic.ordering.curves import Curve

        return best_in_time(
            dismantle(system.layers, allowed, effort),
            run,
            lambda curve: f"best area {curve.area}",
            lambda curve: (system.labels(curve.order), curve.sizes.tolist()),
            meanwhile=Curve(node_array(), node_array()),
            warming=warming.for_annealing(system.layers, warming.ordering),
        )


def _ordered_numbers(system: System, order: Any) -> Array:
    if not isinstance(order, Iterable):
        raise TypeError(f"order must be an iterable of nodes, not {order!r}.")
    given = list(order)
    numbers = system.numbers(given, "order")
    if len(numbers) < len(given):
        twice = next(
            a for a, b in zip(given, [*system.labels(numbers), object()], strict=False) if a != b
        )
        raise ValueError(f"order names {twice!r} twice, but a node can fail only once.")
    if isinstance(order, dict) and all(isinstance(score, Real) for score in order.values()):
        return np.asarray(numbers[np.lexsort((numbers, -np.array(list(order.values()), float)))])
    # A set has no order of its own that would survive another hash seed.
    return np.sort(numbers) if isinstance(order, set | frozenset) else numbers
