"""Make interdependent pairs: generate them, or couple two networks that exist."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import networkx as nx

from nx_interdep._core.common.checks import (
    name_some,
    one_of,
    random_source,
    real_number,
    whole_number,
)
from nx_interdep._core.mutual.system import check_graph

_COUPLINGS = ("random", "degree", "cas")
_MOST_DRAWS = 1000
# A draw takes time quadratic in n, so large networks get fewer.
_DRAWING_EFFORT = 100_000_000


def couple(
    G_A: nx.Graph, G_B: nx.Graph, by: str | Mapping[Any, Any], *, seed: Any = None
) -> nx.Graph:
    """Return a copy of `G_B` relabelled onto the nodes of `G_A`, one to one.

    Parameters
    ----------
    G_A, G_B : NetworkX graph
        Undirected networks with equally many nodes.
    by : mapping, "random", "degree" or "cas"
        A mapping gives each node of `G_B` its node of `G_A`. The others put each network's nodes
        in an order and pair them rank for rank: at random; by falling degree, with ties in the
        graph's order; or in a random order weighted by degree. The last is our reading of the CAS
        coupling, which Hida and Tsuchiya describe only as random and degree-correlated.
    seed : integer, random_state, or None
        As in NetworkX.

    Returns
    -------
    NetworkX graph
        Of the same class as `G_B`, with its attributes.

    Raises
    ------
    NetworkXError
        If the node counts differ, or the mapping is not one to one.

    Examples
    --------
    >>> power = nx.star_graph(["hub", "east", "west"])
    >>> control = nxi.couple(power, nx.path_graph(3), "degree")
    >>> sorted(control["hub"])
    ['east', 'west']
    """
    check_graph(G_A, "G_A")
    check_graph(G_B, "G_B")
    if len(G_A) != len(G_B):
        raise nx.NetworkXError(
            f"G_A has {len(G_A)} nodes and G_B has {len(G_B)}, so they cannot be paired one to "
            "one. Add nodes to the smaller or take a subgraph of the larger."
        )
    if isinstance(by, Mapping):
        _check_pairing(by, G_A, G_B)
        return nx.relabel_nodes(G_B, dict(by))
    one_of(by, "by, if not a mapping,", _COUPLINGS)
    random = random_source(seed)
    order_A, order_B = _rank(G_A, by, random), _rank(G_B, by, random)
    return nx.relabel_nodes(G_B, dict(zip(order_B, order_A, strict=True)))


def scale_free_pair(
    n: int,
    *,
    exponents: Sequence[float] = (3.0, 2.2),
    m: int = 2,
    p: float = 0.18,
    coupling: str = "cas",
    seed: Any = None,
) -> tuple[nx.Graph, nx.Graph]:
    """Generate two connected scale-free networks on the nodes 0 to n - 1, and couple them.

    Each is an extended Barabasi-Albert graph, as in Hida and Tsuchiya's experiment, and is drawn
    again while it is disconnected. Their paper gives the exponents but no other parameter; `m`
    and `p` are ours. The rewiring probability q follows from
    ``exponent = 1 + (2m(1 - q) + 1 - p - q) / m``.

    Parameters
    ----------
    n : int
        The node count, above `m`.
    exponents : pair of float
        The degree exponents of the power network and the communication network.
    m : int
        Links added or rewired in a step.
    p : float
        The probability that a step adds links between existing nodes.
    coupling : {"cas", "degree", "random"}
        How the nodes are paired; see :func:`couple`.
    seed : integer, random_state, or None
        As in NetworkX.

    Returns
    -------
    G_A, G_B : Graph

    Raises
    ------
    ValueError
        If `m` and `p` cannot give an exponent.
    ExceededMaxIterations
        If no connected network comes up. Rewiring strands nodes, so this grows likelier with `n`
        and with lower exponents; a larger `m` mends it.

    Examples
    --------
    >>> G_A, G_B = nxi.scale_free_pair(30, seed=1)
    >>> nx.is_connected(G_A), set(G_A) == set(G_B)
    (True, True)
    """
    m = whole_number(m, "m", 1)
    n = whole_number(n, "n", m + 1)
    if real_number(p, "p") >= 1:
        raise ValueError(f"p is a probability below 1, not {p}.")
    one_of(coupling, "coupling", _COUPLINGS)
    if not hasattr(exponents, "__len__") or len(exponents) != 2:
        raise ValueError(f"exponents must be two numbers, one per network, not {exponents!r}.")
    rewiring = [_rewiring(real_number(exponent, "An exponent"), m, p) for exponent in exponents]
    random = random_source(seed)
    G_A, G_B = (_draw_connected(n, m, p, q, random) for q in rewiring)
    return G_A, couple(G_A, G_B, coupling, seed=random)


def _rank(graph: nx.Graph, by: str, random: Any) -> list[Hashable]:
    def key(node: Hashable) -> float:
        degree = len(graph[node]) - (node in graph[node])
        if by == "degree":
            return -degree
        # Sorting by these powers draws without replacement, in proportion to the degrees.
        draw: float = random.random()
        return draw if by == "random" or degree == 0 else -float(draw ** (1 / degree))

    return sorted(graph, key=key)


def _check_pairing(pairing: Mapping[Any, Any], G_A: nx.Graph, G_B: nx.Graph) -> None:
    uses = Counter(pairing.values())
    faults = {
        "it leaves out": [node for node in G_B if node not in pairing],
        "G_B does not have": [node for node in pairing if node not in G_B],
        "G_A does not have": [node for node in uses if node not in G_A],
        "more than one node goes to": [node for node, count in uses.items() if count > 1],
    }
    for fault, nodes in faults.items():
        if nodes:
            raise nx.NetworkXError(
                f"by must map the nodes of G_B one to one onto those of G_A, but {fault} "
                f"{name_some(nodes)}."
            )


def _rewiring(exponent: float, m: int, p: float) -> float:
    highest, lowest = 3 + (1 - p) / m, 1 + 2 * p
    if not lowest < exponent <= highest:
        raise ValueError(
            f"With m={m} and p={p} an exponent must be above {lowest:.3g} and at most "
            f"{highest:.3g}, not {exponent}."
        )
    return m * (highest - exponent) / (2 * m + 1)


def _draw_connected(n: int, m: int, p: float, q: float, random: Any) -> nx.Graph:
    draws = max(30, min(_MOST_DRAWS, _DRAWING_EFFORT // n**2))
    for _ in range(draws):
        try:
            graph = nx.extended_barabasi_albert_graph(n, m, p, q, seed=random)
        except IndexError:  # NetworkX runs out of nodes to rewire to in some tiny graphs.
            continue
        if nx.is_connected(graph):
            return graph
    raise nx.ExceededMaxIterations(
        f"None of {draws} networks of {n} nodes was connected, because rewiring (q={q:.2f}) "
        f"strands nodes. Raise m (now {m}) or the exponent, or lower n."
    )
