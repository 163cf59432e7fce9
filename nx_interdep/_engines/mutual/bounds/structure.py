"""A support structure: a root, and members that each have an earlier member as parent per layer.

A member's *closure* is itself and its ancestors through any layer. Members whose closure an attack
misses stay mutually connected to the root. A node's *damage* counts the closures that hold it, so
every attack leaves a size of at least the number of members less its nodes' damages.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.jit.compiling import inlined, scalars, subroutine
from nx_interdep._engines.jit.heap import keyed, node_of, pop, push

# Work after which a structure takes no more members, so that a slice stays short.
PATIENCE = 40_000_000
_NOBODY = -1


class Structure(NamedTuple):
    start: Array
    neighbors: Array
    damage: Array  # zero for a node that is no member
    risk: Array  # the threat to a node's closure
    parent: Array  # this and the next two have a column per layer
    first: Array  # the first member beside a node, and so the safest
    beside: Array  # the stamp of the last member beside a node
    seen: Array
    closure: Array
    heap: Array
    now: Any


def new_structure(layers: Layers) -> Structure:
    n, shape = layers.n, (layers.n, len(layers.links))
    return Structure(
        *layers.adjacency,
        damage=np.zeros(n),
        risk=np.zeros(n),
        parent=np.zeros(shape, np.int32),
        first=np.zeros(shape, np.int32),
        beside=np.zeros(shape, np.int64),
        seen=np.zeros(n, np.int64),
        closure=np.zeros(n, np.int32),
        heap=np.zeros(len(layers.adjacency.neighbors) + 3, np.int64),
        now=scalars(stamp=0, work=0, patience=PATIENCE),
    )


@subroutine
def grow(structure: Structure, threat: Array, root: int) -> int:
    """Take in nodes, safest first, while their risk is below 1. Return the number of members."""
    start, now = structure.start, structure.now
    stop = now.work + now.patience
    for node in range(len(threat)):
        structure.damage[node], structure.risk[node] = 0.0, 1.0
        for layer in range(len(start)):
            structure.first[node, layer], structure.parent[node, layer] = _NOBODY, root
    now.work += 2 * len(threat)
    structure.risk[root], structure.heap[0], members = threat[root], 0, 0
    push(structure.heap, keyed(0, root))
    while structure.heap[0] > 0 and now.work < stop:
        node = node_of(pop(structure.heap))
        now.work += 20
        if structure.damage[node] > 0:
            continue
        members += 1
        stamp = _admit(structure, node)
        for layer in range(len(start)):
            for at in range(start[layer, node], start[layer, node + 1]):
                child = structure.neighbors[at]
                safer = structure.risk[node] + threat[child] < structure.risk[child]
                if safer and structure.damage[child] == 0 and now.work < stop:
                    _offer(structure, threat, node, child, stamp)
    return members


@inlined
def _admit(structure: Structure, node: int) -> int:
    """Count the closure of a new member, mark it and the member's neighbours; return the stamp."""
    start, now = structure.start, structure.now
    now.stamp += 1
    stamp = now.stamp + 0
    structure.closure[0], structure.seen[node] = node, stamp
    done, count = 0, 1
    while done < count:
        structure.damage[structure.closure[done]] += 1
        for layer in range(len(start)):
            count = _reach(
                structure, structure.parent[structure.closure[done], layer], count, stamp
            )
        done += 1
    now.work += 4 * count
    for layer in range(len(start)):
        now.work += 8 + 3 * start[layer, node + 1] - 3 * start[layer, node]
        for at in range(start[layer, node], start[layer, node + 1]):
            other = structure.neighbors[at]
            structure.beside[other, layer] = stamp
            if structure.first[other, layer] == _NOBODY:
                structure.first[other, layer] = node
    return int(stamp)


@inlined
def _offer(structure: Structure, threat: Array, member: int, child: int, stamp: int) -> None:
    """Give `child` this parent wherever it can, and the safest elsewhere, if that is safer."""
    layers, count = len(structure.start), 0
    structure.now.stamp += 1
    for layer in range(layers):
        if structure.first[child, layer] == _NOBODY:
            return
        if structure.beside[child, layer] != stamp:
            count = _reach(structure, structure.first[child, layer], count, stamp)
    risk, done = structure.risk[member] + threat[child], 0
    while done < count and risk < structure.risk[child]:
        risk += threat[structure.closure[done]]
        for layer in range(layers):
            count = _reach(
                structure, structure.parent[structure.closure[done], layer], count, stamp
            )
        done += 1
    structure.now.work += 6 + 4 * done
    if risk < structure.risk[child]:
        structure.risk[child] = risk
        for layer in range(layers):
            own = structure.beside[child, layer] == stamp
            structure.parent[child, layer] = member if own else structure.first[child, layer]
        push(structure.heap, keyed(int(risk * 2**30), child))


@inlined
def _reach(structure: Structure, node: int, count: int, stamp: int) -> int:
    """List `node`, unless it is listed or in the closure that has `stamp`; return the count."""
    if structure.seen[node] == stamp or structure.seen[node] == structure.now.stamp:
        return count
    structure.closure[count], structure.seen[node] = node, structure.now.stamp
    return count + 1
