"""The cascade stage by stage, on SciPy's sparse graph routines."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array, node_array
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.mutual.shrinking import ShrinkingLayer


class Outcome(NamedTuple):
    """A label for each node's final component, and per stage the (layer, links) that it removed."""

    component: Array
    losses: list[list[tuple[int, Array]]]

    @property
    def size(self) -> int:
        return int(np.bincount(self.component).max())

    def ranked(self) -> tuple[Array, Array]:
        """Return the nodes by component, and the sizes: largest first, then by first node."""
        _, first, group, sizes = np.unique(self.component, True, True, True)
        members = np.lexsort((first[group], -sizes[group]))
        return members, np.sort(sizes)[::-1]

    def groups(self, above: int) -> list[Array]:
        """Return the components of more than `above` nodes, ranked."""
        members, sizes = self.ranked()
        return np.split(members, np.cumsum(sizes[sizes > above]))[:-1]


def run_stages(layers: Layers, attack: Array) -> Outcome:
    attacked = np.zeros(layers.n, bool)
    attacked[attack] = True
    hits = [attacked[u] | attacked[v] for u, v in layers.links]
    losses = [[(i, links.compress(hits[i], axis=1)) for i, links in enumerate(layers.links)]]
    left = [
        ShrinkingLayer(layers.n, links.compress(~hit, axis=1))
        for links, hit in zip(layers.links, hits, strict=True)
    ]
    stage = 1
    # A layer is settled once it has had its turn since the last loss in any other layer.
    settled = 0
    while settled < len(left):
        layer = stage % len(left)
        stage += 1
        lost = left[layer].cut_across(left[:layer] + left[layer + 1 :])
        if lost.size > 0:
            losses += [[] for _ in range(stage - 1 - len(losses))]
            losses.append([(layer, lost)])
            settled = 0
        settled += 1
    return Outcome(left[0].labels, losses)


def cascade_end(layers: Layers, attack: Array) -> Outcome:
    """Return the components without the stages."""
    if layers.n > 64:
        return Outcome(run_stages(layers.distinct(), attack).component, [])
    return Outcome(_components_of_few(layers, attack), [])


def _components_of_few(layers: Layers, attack: Array) -> Array:
    """Split sets until every layer connects each. A set is the bits of an integer."""
    rows, component = layers.neighbor_bits, list(range(layers.n))
    # Each set comes with the next layer to try, and the number of layers known to connect it.
    pending = [((1 << layers.n) - 1 - sum(1 << node for node in set(attack.tolist())), 0, 0)]
    while pending:
        nodes, layer, settled = pending.pop()
        neighbors, unreached = rows[layer], nodes
        while unreached:
            frontier, before, members = unreached & -unreached, unreached, []
            unreached ^= frontier
            while frontier:
                members.append(frontier.bit_length() - 1)
                new = neighbors[members[-1]] & unreached
                frontier, unreached = frontier ^ (1 << members[-1]) ^ new, unreached ^ new
            connecting = settled + 1 if before ^ unreached == nodes else 1
            if connecting == len(rows):
                for member in members:
                    component[member] = members[0]
            elif len(members) > 1:
                pending.append((before ^ unreached, (layer + 1) % len(rows), connecting))
    return node_array(component)


def size_after(layers: Layers, attack: Array) -> int:
    return cascade_end(layers, attack).size


def mutual_core(layers: Layers, attack: Array | None = None) -> Array:
    """Return the nodes that can still matter: those that the cascade does not leave alone.

    If there are none, one node stands for them, so that the system is never empty.
    """
    component = cascade_end(layers, node_array() if attack is None else attack).component
    core = np.flatnonzero(np.bincount(component)[component] > 1)
    return core if len(core) > 0 else node_array([0])


def core_system(layers: Layers) -> tuple[Array, Layers]:
    """Return the mutual core, and the distinct layers on it."""
    core = mutual_core(layers)
    return core, layers.distinct().induced(core)
