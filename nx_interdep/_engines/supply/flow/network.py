"""The state of the compiled flow, on a network of vertices and edges.

Edge e has the arcs 2e, from its tail to its head, and 2e + 1. Each node is a vertex. Where what
passes through a node must be limited too, it is *split*: an edge leads from that vertex to an exit.
"""

from __future__ import annotations

import math
from functools import cache
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from nx_interdep._core.common.arrays import Array, Lists, node_array
from nx_interdep._core.supply.limits import UNLIMITED, Dispatch, Limits
from nx_interdep._core.supply.wiring import Wiring
from nx_interdep._engines.jit.compiling import scalars, writable_copy
from nx_interdep._engines.supply.rounds import NOBODY


class Flow(NamedTuple):
    # By edge. Its `owner` is the node of the wiring that stands for it, if there is one.
    tail: Array
    head: Array
    first_end: Array  # this and the next are nodes
    second_end: Array
    owner: Array
    two_way: Array
    limit: Array
    # By vertex: the arcs that enter it, and where they come from.
    start: Array
    arcs: Array
    other: Array
    most_output: Array
    most_demand: Array
    worth: Array
    mean_worth: Array
    top_worth: Array
    rank: Array
    # By node of the wiring: the edges that need it.
    edges_start: Array
    edges: Array
    # The state. `room` is an edge's present capacity, and `left` what an arc could still take.
    room: Array
    left: Array
    output: Array
    given: Array
    demand: Array
    received: Array
    excess: Array  # what comes in less what goes out; 0 between repairs
    dry: Array  # the last repair that found no more supply for a vertex
    density: Array  # the mean worth of what passes a vertex
    load: Array  # by node of the wiring
    # Lists that hold each item once. Item 0 is the length, and the second row marks the members.
    changed: Array
    uneven: Array
    short: Array
    # Scratch space.
    heap: Array
    needy: Array
    queue: Array
    suppliers: Array
    path: Array
    seen: Array
    level: Array
    tried: Array
    now: Any


_FIXED = Flow._fields[: Flow._fields.index("room")]
_intact: WeakKeyDictionary[Wiring, dict[bool, Flow]] = WeakKeyDictionary()


def new_flow(wiring: Wiring, split: bool = False) -> Flow:
    """Return the intact system's flow. Without limits it is empty."""
    if wiring.limits is None or wiring.dispatch is None:
        return _no_flow()
    known = _intact.setdefault(wiring, {})
    if split not in known:
        known[split] = _built(wiring.n, wiring.limits, wiring.dispatch, split)
    return writable_copy(known[split], *_FIXED)


@cache
def _no_flow() -> Flow:
    none, one = node_array(), np.zeros(1)
    limits = Limits.of(node_array([0]), none.reshape(2, 0), none > 0, one, none * 0.0, one, one)
    return _built(1, limits, Dispatch(none, node_array([0]), node_array([0])), False)


def _built(nodes: int, limits: Limits, dispatch: Dispatch, split: bool) -> Flow:
    n, m, every = limits.n, len(limits.capacity), np.arange(limits.n)
    (tail, head), two_way, limit = limits.links.astype(np.int64), limits.two_way, limits.capacity
    owner, carried = n + np.arange(m) if nodes > n else np.full(m, NOBODY), dispatch.flow
    limit, exits = limit * (tail != head), n * split
    if split:  # A two-way link becomes an edge each way.
        tail, head = np.append(tail, head[two_way]), np.append(head, tail[two_way])
        owner, limit = (np.append(item, item[two_way]) for item in (owner, limit))
        carried, passing = np.append(carried, -carried[two_way]).clip(0), dispatch.received.copy()
        np.add.at(passing, tail, carried)
        into = (
            np.bincount(head, limit, n) + limits.output,
            np.bincount(tail, limit, n) + limits.demand,
        )
        most = np.minimum(np.minimum(*into) * (1 + 1e-9), UNLIMITED).astype(np.int64)
        tail, head = np.append(tail + n, every), np.append(head, every + n)
        owner, limit, carried = map(np.append, (owner, limit, carried), (every, most, passing))
        two_way = np.zeros(len(tail), bool)
    size, edges = n + exits, np.arange(len(tail))
    entering = Lists.of(size, np.append(head, tail), np.append(2 * edges, 2 * edges + 1))
    members = np.concatenate([tail % n, head % n, np.where(owner < 0, tail % n, owner)])
    output, given = (np.pad(amounts, (0, exits)) for amounts in (limits.output, dispatch.given))
    demand, received = (
        np.pad(amounts, (exits, 0)) for amounts in (limits.demand, dispatch.received)
    )
    worth, mean_worth, top_worth, rank = (
        np.resize(item, size)
        for item in (limits.worth, limits.mean_worth, limits.top_worth, limits.rank)
    )
    short, (lacking,) = np.zeros((2, size + 1), np.int64), np.nonzero(received < demand)
    short[0, : 1 + len(lacking)], short[1, lacking] = np.append(len(lacking), lacking), 1
    value = float(received @ worth)
    now = scalars(
        nodes=n, exits=exits, has_priorities=bool(rank.any()), value=value, intact=value,
        rounding=1e-12 * value, may_gain=False, repair=0, stamp=0, work=0,
        patience=math.inf, paused=False,
    )  # fmt: skip
    return Flow._make([
        tail, head, tail % n, head % n, owner, np.array(two_way), limit, *entering,
        np.column_stack([tail, head]).ravel()[entering.items].astype(np.uint32),
        output, demand, worth, mean_worth, top_worth, rank,
        *Lists.of(nodes, members, np.tile(edges, 3)),
        limit.copy(), np.column_stack([limit - carried, limit * two_way + carried]).ravel(),
        output.copy(), given, demand.copy(), received, *np.zeros((2, size), np.int64),
        top_worth.copy(), np.zeros(nodes), np.zeros((2, nodes + 1), np.int64), np.zeros_like(short),
        short, np.zeros(size + 1, np.int64), *np.zeros((4, size), np.uint32),
        *np.zeros((3, size), np.int64), now,
    ])  # fmt: skip
