"""When each node is lost, and how a change to one node spreads.

Fates and clusters are those of `shattering/peeling.py`. But time counts attacks, and a cluster is
lost just after the last node that it waits for. The sum of all times is then close to the area
under the size curve, as long as one component dwarfs the rest.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.mutual.layers import Layers
from nx_interdep._engines.jit.compiling import by_address, inlined, kernel, scalars, subroutine
from nx_interdep._engines.mutual.heuristic.shattering.peeling import REMOVED

TICK = 1e-7  # how long a cluster outlives what it waits for
_SLACK = 1e-3  # A cluster is not brought forward by less than this.
_MOST_CLUSTERS = 40  # A change that spreads further is given up.


class Timetable(NamedTuple):
    start: Array
    neighbors: Array
    fate: Array
    time: Array
    seen: Array
    cluster: Array
    queue: Array  # nodes whose clusters may have to move; the first `now.queued`
    # What the first `now.changes` changes overwrote.
    changed: Array
    old_fate: Array
    old_time: Array
    now: Any


def new_timetable(layers: Layers, fate: Array, time: Array, cap: int) -> Timetable:
    changes = 2 * (1 + _MOST_CLUSTERS * cap)  # A move changes two nodes.
    return Timetable(
        *layers.adjacency,
        fate=fate.astype(np.int32),
        time=time.astype(float),
        seen=np.zeros(layers.n, np.int64),
        cluster=np.zeros(layers.n, np.int32),
        queue=np.zeros(_MOST_CLUSTERS + 1, np.int32),
        changed=np.zeros(changes, np.int32),
        old_fate=np.zeros(changes, np.int32),
        old_time=np.zeros(changes),
        now=scalars(cap=int(cap), stamp=0, queued=0, changes=0, work=0),
    )


@kernel
def tighten(table: Timetable, order: Array) -> None:
    """Time every cluster afresh. In `order`, each comes after those that it waits for."""
    table = by_address(table)
    began = table.now.stamp
    for node in order:
        if table.fate[node] != REMOVED and table.seen[node] <= began:
            size, due = _find_cluster(table, node, len(order))
            for i in range(size):
                table.time[table.cluster[i]] = due


@subroutine
def change(table: Timetable, node: int, fate: int, time: float, most: float) -> float:
    """Give `node` a fate, and a time if it is attacked; return how much the times rise in all.

    Returns infinity, with the change half made, if that is impossible or looks like over `most`.
    """
    now, old_fate, old_time = table.now, table.fate[node], table.time[node]
    time = time if fate == REMOVED else old_time
    _write(table, node, fate, time)
    now.queued = 0
    if fate != REMOVED:
        _enqueue(table, node)
    for layer in range(len(table.start)):
        if layer == old_fate and layer != fate:
            _enqueue_dependents(table, node, layer, math.inf)  # Its old cluster may have split.
        elif fate == REMOVED:
            _enqueue_dependents(table, node, layer, max(time + TICK, old_time + _SLACK))
    rise, done, delays = time - old_time, 0, fate != REMOVED or time > old_time
    while done < now.queued:
        if now.queued > _MOST_CLUSTERS:
            return math.inf
        size, due = _find_cluster(table, table.queue[done], now.cap)
        done += 1
        waits_for_itself = done > 1 and table.seen[node] == now.stamp and due > table.time[node]
        if size > now.cap or waits_for_itself:
            return math.inf
        if (done > 1 or fate == REMOVED) and _is_on_time(table, size, due):
            continue
        for i in range(size):
            rise += due - table.time[table.cluster[i]]
        if delays and rise > most:
            return math.inf
        _move_cluster(table, size, due)
    return float(rise)


@inlined
def undo(table: Timetable) -> None:
    for i in range(table.now.changes - 1, -1, -1):
        table.fate[table.changed[i]] = table.old_fate[i]
        table.time[table.changed[i]] = table.old_time[i]


@subroutine
def _find_cluster(table: Timetable, node: int, cap: int) -> tuple[int, float]:
    """List the node's cluster, or over `cap` of it; return its size and when it is cut off."""
    now, layer = table.now, table.fate[node]
    now.stamp += 1
    table.cluster[0], table.seen[node] = node, now.stamp
    done, size, last = 0, 1, 0.0
    while done < size <= cap:
        member = table.cluster[done]
        done += 1
        now.work += 12 + 2 * table.start[layer, member + 1] - 2 * table.start[layer, member]
        for at in range(table.start[layer, member], table.start[layer, member + 1]):
            other = table.neighbors[at]
            if table.fate[other] != layer:
                last = max(last, table.time[other])
            elif table.seen[other] != now.stamp:
                table.cluster[size], table.seen[other] = other, now.stamp
                size += 1
    return size, last + TICK


@inlined
def _is_on_time(table: Timetable, size: int, due: float) -> bool:
    time = table.time[table.cluster[0]]
    for i in range(1, size):
        if table.time[table.cluster[i]] != time:
            return False
    return bool(due - TICK / 2 <= time < due + _SLACK)


@inlined
def _move_cluster(table: Timetable, size: int, due: float) -> None:
    for i in range(size):
        node = table.cluster[i]
        fate, old = table.fate[node], table.time[node]
        _write(table, node, fate, due)
        until = old + _SLACK if due < old - _SLACK else due + TICK / 2
        for layer in range(len(table.start)):
            if layer != fate:
                _enqueue_dependents(table, node, layer, until)


@subroutine
def _enqueue_dependents(table: Timetable, node: int, layer: int, until: float) -> None:
    table.now.work += 8 + table.start[layer, node + 1] - table.start[layer, node]
    for at in range(table.start[layer, node], table.start[layer, node + 1]):
        other = table.neighbors[at]
        if table.fate[other] == layer and table.time[other] < until:
            _enqueue(table, other)


@inlined
def _enqueue(table: Timetable, node: int) -> None:
    table.queue[min(table.now.queued, _MOST_CLUSTERS)] = node
    table.now.queued += 1


@inlined
def _write(table: Timetable, node: int, fate: int, time: float) -> None:
    i = table.now.changes
    table.changed[i], table.old_fate[i], table.old_time[i] = (
        node,
        table.fate[node],
        table.time[node],
    )
    table.fate[node], table.time[node] = fate, time
    table.now.changes += 1
