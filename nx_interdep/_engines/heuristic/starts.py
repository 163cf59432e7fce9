"""Quick attacks to start from: take hubs by adaptive degree, then give back what matters least."""

from __future__ import annotations

import math
from collections.abc import Generator

import numpy as np

from nx_interdep._core.arrays import Array, Layers, node_array
from nx_interdep._engines.heuristic.toggles import LiveCascade

Nodes = Generator[None, None, Array]


def static_hubs(layers: Layers, cost: Array, budget: float) -> Array:
    """Return the best-connected nodes that the budget buys, with no cascade run."""
    hubs = layers.hubs_first()
    hubs = hubs[(cost[hubs] <= budget) & np.isfinite(cost[hubs])]
    return np.asarray(hubs[np.cumsum(cost[hubs]) <= budget])


def take_hubs(state: LiveCascade, cost: Array, target: int, budget: float = math.inf) -> Nodes:
    """Attack hubs of the largest components until size is `target` or `budget` is passed.

    Returns the nodes in the order taken.
    """
    taken = node_array()
    while state.size > target and cost[taken].sum() <= budget:
        sizes = state.component_sizes()
        (open_nodes,) = np.nonzero((sizes > target) & np.isfinite(cost))
        if len(open_nodes) == 0:
            break
        open_nodes = open_nodes[2 * sizes[open_nodes] > sizes[open_nodes].max()]
        score = _inner_degrees(state).prod(axis=0, dtype=float)[open_nodes] / cost[open_nodes]
        # Degrees are counted afresh for each batch, and batches grow so that there are few.
        batch = 1 + len(taken) // 50 + state.layers.n // 2000
        hubs = open_nodes[np.argsort(-score, kind="stable")[:batch]]
        yield from state.toggle(hubs)
        taken = np.append(taken, hubs)
    return taken


def give_back(state: LiveCascade, cost: Array, budget: float, nodes: Array | None = None) -> Nodes:
    """Restore the least harmful of the attacked `nodes` until the rest cost `budget` or less.

    Returns the nodes in the order restored.
    """
    nodes = np.flatnonzero(state.attacked) if nodes is None else nodes
    restored = node_array()
    while len(nodes) > 0 and (surplus := cost[nodes].sum() - budget) > 0:
        growth = (yield from state.probe(nodes)) - state.size
        batch = np.argsort(growth / cost[nodes], kind="stable")[: 1 + len(nodes) // 12]
        batch = batch[: 1 + np.searchsorted(np.cumsum(cost[nodes[batch]]), surplus)]
        # A node that has become more harmful than the worst of its batch waits for the next.
        yield from state.toggle(nodes[batch], growth=growth[batch].max())
        restored = np.append(restored, nodes[batch][~state.attacked[nodes[batch]]])
        nodes = nodes[state.attacked[nodes]]
    return restored


def give_back_idle(state: LiveCascade, cost: Array, target: int) -> Nodes:
    """Restore every node that size `target` can do without, and return the attack that is left."""
    nodes = np.flatnonzero(state.attacked)
    by_promise = np.argsort(state.layers.degrees.sum(axis=0)[nodes] / cost[nodes], kind="stable")
    yield from state.toggle(nodes[by_promise], cap=target)
    return np.flatnonzero(state.attacked)


def _inner_degrees(state: LiveCascade) -> Array:
    homes, n = state.homes, state.layers.n
    inner = (links.compress(homes[links[0]] == homes[links[1]], 1) for links in state.layers.links)
    return np.array([np.bincount(links.ravel(), minlength=n) for links in inner])
