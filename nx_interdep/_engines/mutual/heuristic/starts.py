"""Quick attacks to start from: take hubs by adaptive degree, then give back what matters least."""

from __future__ import annotations

import math
from collections.abc import Generator

import numpy as np

from nx_interdep._core.common.arrays import Array, node_array
from nx_interdep._core.common.steps import Nodes
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.mutual.heuristic.toggles import LiveCascade, Sizes

# Near a collapse each probe costs a whole cascade, so a round probes only the most promising.
_PROBING_WORK = 10_000_000
_BRIEF_WORK, _BRIEF_WORK_PER_LINK = 150_000_000, 100


def static_hubs(layers: Layers, cost: Array, budget: float) -> Array:
    """Return the best-connected nodes that the budget buys, with no cascade run."""
    hubs = layers.hubs_first((cost <= budget) & np.isfinite(cost))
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


def brief_work(state: LiveCascade) -> int:
    """Return a near-linear limit. After a collapse each restoration costs a whole cascade."""
    return _BRIEF_WORK + _BRIEF_WORK_PER_LINK * state.layers.size


def give_back(
    state: LiveCascade,
    cost: Array,
    budget: float,
    nodes: Array | None = None,
    work: float = math.inf,
) -> Generator[None, None, Array | None]:
    """Restore the least harmful of the attacked `nodes` until the rest cost `budget` or less.

    Returns the nodes in the order restored, or None if `work` runs out first.
    """
    nodes = np.flatnonzero(state.attacked) if nodes is None else nodes
    restored, degree, stop = node_array(), state.layers.degrees.sum(axis=0), state.work + work
    harm = np.full(len(cost), -np.inf)  # growth per cost, when last probed
    while len(nodes) > 0 and (surplus := cost[nodes].sum() - budget) > 0:
        nodes = nodes[np.lexsort((degree[nodes], harm[nodes]))]
        growth = (yield from state.probe(nodes, _PROBING_WORK)) - state.size
        probed = nodes[: len(growth)]
        harm[probed] = growth / cost[probed]
        count = 1 + min(len(nodes) // 12, len(probed) // 2)
        batch = np.lexsort((degree[probed], harm[probed]))[:count]
        batch = batch[: 1 + np.searchsorted(np.cumsum(cost[probed[batch]]), surplus)]
        # A node that has become more harmful than the worst of its batch waits for the next.
        yield from state.toggle(probed[batch], growth=growth[batch].max(), work=stop - state.work)
        if state.work >= stop:
            return None
        restored = np.append(restored, probed[batch][~state.attacked[probed[batch]]])
        nodes = nodes[state.attacked[nodes]]
    return restored


def give_back_idle(state: LiveCascade, cost: Array, target: int) -> Sizes:
    """Restore the nodes that size `target` can do without, as far as brief work goes."""
    nodes = np.flatnonzero(state.attacked)
    by_promise = np.argsort(state.layers.degrees.sum(axis=0)[nodes] / cost[nodes], kind="stable")
    return state.toggle(nodes[by_promise], cap=target, work=brief_work(state))


def _inner_degrees(state: LiveCascade) -> Array:
    homes, n = state.homes, state.layers.n
    inner = (links.compress(homes[links[0]] == homes[links[1]], 1) for links in state.layers.links)
    return np.array([np.bincount(links.ravel(), minlength=n) for links in inner])
