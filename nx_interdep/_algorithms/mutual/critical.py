"""The nodes whose loss does most harm, with a proof."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from nx_interdep._algorithms.common.best_so_far import best_in_time, compiled_engine
from nx_interdep._algorithms.mutual.results import attack_result, describe_size
from nx_interdep._algorithms.mutual.two_phase import sat_ilp_solutions, small_system
from nx_interdep._core.common.arrays import Solution
from nx_interdep._core.common.checks import internal_error, one_of, refuse, whole_number
from nx_interdep._core.common.run import Run
from nx_interdep._core.mutual.prices import attack_budget, node_prices
from nx_interdep._core.mutual.results import Attack
from nx_interdep._core.mutual.system import System, as_graphs
from nx_interdep._engines.mutual.stages import size_after


def critical_nodes(
    G_A: nx.Graph,
    G_B: nx.Graph,
    k: float,
    *,
    method: str = "search",
    protected: Any = (),
    cost: str | Mapping[Any, float] | None = None,
    more_layers: Iterable[nx.Graph] = (),
    time_limit: float | None = None,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    solver: str | None = None,
    sat_solver: str | None = None,
) -> Attack:
    """Find the `k` nodes whose failure leaves the smallest largest component.

    The problem is NP-hard [1]_, and a proof takes time exponential in `k` at worst. With a time
    limit the call serves at any size: it returns the best attack found and a lower bound.

    Parameters
    ----------
    G_A, G_B : NetworkX graph
        Undirected networks on the same nodes.
    k : int
        How many nodes to attack, from 0 to all of them.
    method : {"search", "sat-ilp"}
        "search" is a compiled branch and bound that starts from annealing; the first call ever
        compiles it. "sat-ilp" is the two-phase method of [1]_, for at most 60 nodes. It is far
        slower, and shares no code with the search. An option that a method cannot honour is
        refused: "sat-ilp" takes no `cost`, `more_layers` or `n_jobs`.
    protected : node or iterable of nodes, optional
        Nodes that cannot be attacked, though they can still be cut off.
    cost : str or mapping, optional
        What each node costs to attack: the name of a node attribute of `G_A`, or a mapping from
        nodes to positive numbers. Then `k` is the most that the attack may cost.
    more_layers : iterable of NetworkX graphs, optional
        Further networks on the same nodes; see :func:`cascade`.
    time_limit : float, optional
        Seconds after which to return the best so far. Compilation does not count.
    seed : integer, random_state, or None
        Seeds the annealing, as in NetworkX. It can change which optimal attack is returned and
        how soon, but not its size.
    n_jobs : int, optional
        Workers, as in joblib: threads, unless ``joblib.parallel_config`` says otherwise.
    progress : bool, optional
        Whether to show the best size and the bound. By default they are shown on a terminal or
        in a notebook, after two seconds.
    solver : str, optional
        For "sat-ilp", an installed mixed-integer back end of CVXPY; by default "HIGHS". Only
        HiGHS reports attacks on the way, so another has none to add to a run that is cut short.
    sat_solver : str, optional
        For "sat-ilp", an incremental PySAT back end; by default "cadical195".

    Returns
    -------
    Attack
        Unpacks as ``nodes, size``. `optimal` is true if it is proved that no attack does better,
        and no attack leaves less than `lower_bound`.

    Raises
    ------
    NetworkXNotImplemented
        If a graph is directed.
    NetworkXError
        If the graphs have different nodes.
    SearchInterrupted
        On Ctrl-C. Its `best` is the best attack so far.
    RuntimeError
        If the process that runs the solvers of "sat-ilp" fails. It has `best` too.

    References
    ----------
    .. [1] K. Hida and T. Tsuchiya, "Finding Critical Nodes in Interdependent Networks with SAT
       and ILP Solvers".

    Examples
    --------
    >>> nxi.critical_nodes(nx.path_graph(7), nx.cycle_graph(7), 1)
    Attack(nodes={3}, size=3, lower_bound=3, optimal=True)
    """
    run = Run(time_limit, progress)
    if one_of(method, "method", ["search", "sat-ilp"]) == "sat-ilp":
        unwanted = {"more_layers": as_graphs(more_layers) or None, "cost": cost}
        refuse(method, n_jobs=None if n_jobs == 1 else n_jobs, **unwanted)
        system, budget = small_system(G_A, G_B, k, protected)
        solutions = sat_ilp_solutions(system, budget, sat_solver, solver)
        return best_in_time(solutions, run, describe_size, partial(attack_result, system, budget))

    refuse(method, solver=solver, sat_solver=sat_solver)
    system = System(G_A, G_B, more_layers)
    budget = attack_budget(system, k, protected, cost)
    with compiled_engine(run, seed, n_jobs) as effort:
        from nx_interdep._engines.mutual import warming
        from nx_interdep._engines.mutual.attacks import worst_attack

        solutions = worst_attack(system.layers, budget.prices, budget.limit, effort)
        finish, kernels = partial(attack_result, system, budget), warming.for_proving(system.layers)
        return best_in_time(solutions, run, describe_size, finish, warming=kernels)


def smallest_attack(
    G_A: nx.Graph,
    G_B: nx.Graph,
    max_size: int,
    *,
    protected: Any = (),
    cost: str | Mapping[Any, float] | None = None,
    more_layers: Iterable[nx.Graph] = (),
    time_limit: float | None = None,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Attack:
    """Find the fewest nodes whose failure leaves no component of more than `max_size` nodes.

    This turns :func:`critical_nodes` around, and uses the same annealing and exact search. On a
    large system give a time limit: the attack returned always reaches `max_size`.

    Parameters
    ----------
    G_A, G_B : NetworkX graph
        Undirected networks on the same nodes.
    max_size : int
        The largest component that may remain, 1 or more.
    protected : node or iterable of nodes, optional
        Nodes that cannot be attacked, though they can still be cut off.
    cost : str or mapping, optional
        What each node costs to attack: the name of a node attribute of `G_A`, or a mapping from
        nodes to positive numbers. Then the total cost is minimised, to eleven digits.
    more_layers : iterable of NetworkX graphs, optional
        Further networks on the same nodes; see :func:`cascade`.
    time_limit, seed, n_jobs, progress : optional
        As in :func:`critical_nodes`.

    Returns
    -------
    Attack
        Unpacks as ``nodes, size``. No attack of fewer nodes, or less cost, than `lower_bound` is
        enough, and `optimal` is true if this one meets that bound.

    Raises
    ------
    ValueError
        If the protected nodes alone keep a component above `max_size`.

    Examples
    --------
    >>> nxi.smallest_attack(nx.path_graph(8), nx.cycle_graph(8), 2)
    Attack(nodes={2, 5}, size=2, lower_bound=2, optimal=True)
    """
    run = Run(time_limit, progress)
    system = System(G_A, G_B, more_layers)
    max_size, prices = whole_number(max_size, "max_size", 1), node_prices(system, protected, cost)
    least = size_after(system.layers, np.flatnonzero(prices.allowed))
    if least > max_size:
        raise ValueError(
            f"No attack reaches max_size={max_size}: the protected nodes keep a component of "
            f"{least} by themselves. Raise max_size or protect fewer."
        )

    def describe(solution: Solution) -> str:
        return f"best attack {solution.value:g}, bound {solution.lower_bound:g}"

    def finish(solution: Solution) -> Attack:
        nodes, bound = solution.nodes, solution.lower_bound
        size = size_after(system.layers, nodes)
        if size > max_size:
            raise internal_error(f"An attack that was to reach size {max_size} leaves {size}")
        shown = int(bound) if cost is None else float(bound)
        return Attack(set(system.labels(nodes)), size, shown, bool(bound >= solution.value))

    with compiled_engine(run, seed, n_jobs) as effort:
        from nx_interdep._engines.mutual import warming
        from nx_interdep._engines.mutual.attacks import cheapest_attack

        solutions = cheapest_attack(system.layers, prices, max_size, effort)
        kernels = warming.for_proving(system.layers)
        return best_in_time(solutions, run, describe, finish, warming=kernels)
