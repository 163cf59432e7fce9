"""The simplified model, in which only a network's largest component works."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.mutual.shrinking import component_labels


class Network(NamedTuple):
    links: Array
    working: Array  # whether each node has not failed
    dependent: Array  # whether each node needs support
    supports: Array  # (2, m): a node, and a node of the other network that can support it


def run_giant_cascade(networks: list[Network], min_size: int | None) -> list[Array]:
    """Let the two networks take turns, and return which of their nodes still work."""
    working = [network.working for network in networks]
    turn = settled = 0
    while settled < 2:
        links, _, dependent, (nodes, suppliers) = networks[turn]
        supported = ~dependent
        supported[nodes[working[1 - turn][suppliers]]] = True
        kept = _in_working_component(links, working[turn] & supported, min_size)
        settled = settled + 1 if np.array_equal(kept, working[turn]) else 1
        working[turn], turn = kept, 1 - turn
    return working


def _in_working_component(links: Array, alive: Array, min_size: int | None) -> Array:
    labels = component_labels(len(alive), links.compress(alive[links].all(axis=0), axis=1))
    sizes = np.bincount(labels)[labels] * alive
    # argmax takes the first node, which is the tie rule.
    kept: Array = labels == labels[sizes.argmax()] if min_size is None else sizes >= min_size
    return np.asarray(kept & alive)
