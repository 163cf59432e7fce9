"""The cascade stage by stage, on SciPy's sparse graph routines."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from nx_interdep._core.arrays import Array, Layers, node_array


class Outcome(NamedTuple):
    """Each node's final component, and per stage the (layer, links) that it removed."""

    component: Array
    losses: list[list[tuple[int, Array]]]

    @property
    def size(self) -> int:
        return int(np.bincount(self.component).max())

    def ranked(self) -> tuple[Array, Array]:
        """Return the nodes by component, and the sizes: largest first, then by first node."""
        _, first, sizes = np.unique(self.component, return_index=True, return_counts=True)
        members = np.lexsort((first[self.component], -sizes[self.component]))
        return members, np.sort(sizes)[::-1]

    def groups(self, above: int) -> list[Array]:
        """Return the components of more than `above` nodes, ranked."""
        members, sizes = self.ranked()
        return np.split(members, np.cumsum(sizes[sizes > above]))[:-1]


def run_stages(layers: Layers, attack: Array) -> Outcome:
    attacked = np.zeros(layers.n, bool)
    attacked[attack] = True
    links = list(layers.links)

    def cut(layer: int, lost: Array) -> tuple[int, Array]:
        removed = links[layer].compress(lost, axis=1)
        links[layer] = links[layer].compress(~lost, axis=1)
        return layer, removed

    losses = [[cut(layer, attacked[u] | attacked[v]) for layer, (u, v) in enumerate(layers.links)]]
    component = [component_labels(layers.n, ends) for ends in links]
    stage = 1
    # A layer is settled once it has had its turn since the last loss in any other layer.
    settled = 0
    while settled < len(links):
        layer = stage % len(links)
        stage += 1
        u, v = links[layer]
        others = (labels for other, labels in enumerate(component) if other != layer)
        lost = np.any([labels[u] != labels[v] for labels in others], axis=0)
        if lost.any():
            losses += [[] for _ in range(stage - 1 - len(losses))]
            losses.append([cut(layer, lost)])
            component[layer] = component_labels(layers.n, links[layer])
            settled = 0
        settled += 1
    return Outcome(component[0], losses)


def size_after(layers: Layers, attack: Array) -> int:
    return run_stages(layers, attack).size


def mutual_core(layers: Layers, attack: Array | None = None) -> Array:
    """Return the nodes that can still matter: those that the cascade does not leave alone.

    If there are none, one node stands for them, so that the system is never empty.
    """
    component = run_stages(layers, node_array() if attack is None else attack).component
    core = np.flatnonzero(np.bincount(component)[component] > 1)
    return core if len(core) > 0 else node_array([0])


def component_labels(n: int, links: Array) -> Array:
    """Number the connected components of one network."""
    matrix = csr_array((np.ones(links.shape[1]), tuple(links)), shape=(n, n))
    labels: Array = connected_components(matrix, directed=False)[1]
    return labels
