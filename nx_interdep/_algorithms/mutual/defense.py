"""Which nodes to protect."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from nx_interdep._algorithms.common.best_so_far import best_in_time, compiled_engine
from nx_interdep._algorithms.mutual.results import attack_result, describe_size
from nx_interdep._core.common.checks import whole_number
from nx_interdep._core.common.run import Run
from nx_interdep._core.mutual.prices import attack_budget
from nx_interdep._core.mutual.results import Defense
from nx_interdep._core.mutual.system import System

if TYPE_CHECKING:
    from nx_interdep._engines.drivers.defense import Plan


def best_defense(
    G_A: nx.Graph,
    G_B: nx.Graph,
    k: int,
    budget: int,
    *,
    protected: Any = (),
    more_layers: Iterable[nx.Graph] = (),
    time_limit: float | None = None,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Defense:
    """Find the `budget` nodes to protect so that the worst attack on `k` others leaves the most.

    A protected node cannot be attacked, but can still be cut off. The search is exact, and solves
    :func:`critical_nodes` up to about ``k ** budget`` times; usually far fewer, since it reuses
    the attacks that it has found.

    Parameters
    ----------
    G_A, G_B : NetworkX graph
        Undirected networks on the same nodes.
    k : int
        How many nodes the attacker takes.
    budget : int
        How many nodes to protect.
    protected : node or iterable of nodes, optional
        Nodes that are safe already. They are not part of the result.
    more_layers, time_limit, seed, n_jobs, progress : optional
        As in :func:`critical_nodes`.

    Returns
    -------
    Defense
        Unpacks as ``nodes, size``. `optimal` says that no defence is better. Short of that,
        ``attack.optimal`` says that this one does guarantee `size`, and it always guarantees
        ``attack.lower_bound``.

    Raises
    ------
    ValueError
        If the defence would leave fewer than `k` nodes to attack.
    SearchInterrupted
        On Ctrl-C. Its `best` is the best defence so far.

    Examples
    --------
    >>> star = nx.star_graph(5)
    >>> nxi.best_defense(star, star, k=2, budget=1)
    Defense(nodes={0}, size=4, optimal=True)
    """
    run, system = Run(time_limit, progress), System(G_A, G_B, more_layers)
    attacker, budget = attack_budget(system, k, protected), whole_number(budget, "budget")
    open_nodes = np.flatnonzero(attacker.prices.allowed)
    if attacker.nodes + budget > len(open_nodes):
        raise ValueError(
            f"Protecting {budget} of the {len(open_nodes)} nodes that can be attacked leaves "
            f"fewer than k = {k}: lower budget or k."
        )

    def finish(plan: Plan) -> Defense:
        # Spare protection goes where it leaves the worst attack, and so the size, as they are.
        taken = np.append(plan.nodes, plan.attack.nodes)
        spare = np.flatnonzero(attacker.prices.protecting(taken).allowed)
        nodes = np.append(plan.nodes, spare[: budget - len(plan.nodes)])
        left = attacker._replace(prices=attacker.prices.protecting(nodes))
        attack = attack_result(system, left, plan.attack)
        return Defense(set(system.labels(nodes)), attack.size, attack, plan.optimal)

    with compiled_engine(run, seed, n_jobs) as effort:
        from nx_interdep._engines.mutual import warming
        from nx_interdep._engines.mutual.attacks import defense_plans

        plans = defense_plans(system.layers, attacker.prices, attacker.limit, budget, effort)
        kernels = warming.for_proving(system.layers)
        return best_in_time(
            plans, run, lambda plan: describe_size(plan.attack), finish, warming=kernels
        )
