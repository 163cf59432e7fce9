"""The state of the incremental cascade, and how changes to it are undone.

Every working node has a parent on a path from a source. It ranks above that parent, so it can
adopt any upstream neighbour of lower rank without closing a cycle.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.supply.wiring import Wiring
from nx_interdep._engines.jit.compiling import inlined, scalars, subroutine
from nx_interdep._engines.jit.trail import checkpoint
from nx_interdep._engines.supply.flow.network import Flow, new_flow
from nx_interdep._engines.supply.flow.repair import enlist, repair, set_room, set_working

WORKING, LOST, ATTACKED = 0, 1, 2


class Live(NamedTuple):
    # The wiring, with each of its lists as two arrays.
    downstream_start: Array
    downstream: Array
    upstream_start: Array
    upstream: Array
    needs_start: Array
    needs: Array
    suppliers_start: Array
    suppliers: Array
    duties_start: Array
    duties: Array
    dependent: Array
    value: Array
    source: Array
    # The state.
    trusted: Array  # nodes that count as sources with no needs
    status: Array
    parent: Array
    rank: Array
    last_met: Array  # for each need, the place in its list of the supplier that last met it
    # Work lists.
    lost: Array
    orphans: Array
    queue: Array
    saved: Array  # the `epoch` in which each node was last written to the trail
    trail: Array  # rows of (node, status, parent, rank)
    flow: Flow
    now: Any


def new_live(wiring: Wiring, value: Array | None = None, split: bool = False) -> Live:
    """Return a state in which nothing works yet; `regrow` makes it ready."""
    n, value = wiring.n, wiring.flat_value if value is None else value
    parent, lost, orphans, queue = np.zeros((4, n), np.uint32)
    lists = wiring.downstream, wiring.upstream, wiring.needs, wiring.suppliers, wiring.duties
    # Arrays from another process may be read-only, which to Numba is another type.
    fixed = [*(array for pair in lists for array in pair), wiring.dependent.astype(np.uint32)]
    return Live._make(
        [
            *(
                np.require(array, requirements=["C", "W"])
                for array in (*fixed, value, wiring.source)
            ),
            np.zeros(n, bool),
            np.full(n, LOST, np.int8),
            parent,
            np.zeros(n, np.int64),
            np.array(wiring.suppliers.start[:-1], np.int64),
            lost,
            orphans,
            queue,
            np.zeros(n, np.int64),
            np.zeros((4 * n, 4), np.int64),
            new_flow(wiring, split),
            # These leave out the flow. Unlike the sum `served`, the count of `customers` is exact.
            scalars(
                has_flow=wiring.limits is not None,
                served=0.0,
                customers=0,
                epoch=0,
                trail=0,
                work=0,
            ),
        ]
    )


@inlined
def save(live: Live, node: int) -> None:
    """Call before changing anything of `node`. Nothing is kept outside a checkpoint."""
    now = live.now
    if live.saved[node] < now.epoch:
        live.saved[node] = now.epoch
        live.trail[now.trail, 0], live.trail[now.trail, 1] = node, live.status[node]
        live.trail[now.trail, 2], live.trail[now.trail, 3] = live.parent[node], live.rank[node]
        now.trail += 1


@inlined
def set_status(live: Live, node: int, status: int) -> None:
    change = int(status == WORKING) - int(live.status[node] == WORKING)
    live.status[node] = status
    live.now.served += change * live.value[node]
    live.now.customers += change * int(live.value[node] > 0)
    if live.now.has_flow:
        enlist(live.flow.changed, node)


@inlined
def is_usable(live: Live, edge: int) -> bool:
    """Tell whether an edge of the flow has working ends, and has not failed itself."""
    flow, status = live.flow, live.status
    tail, head, owner = flow.first_end[edge], flow.second_end[edge], flow.owner[edge]
    return bool(status[tail] == status[head] == WORKING and (owner < 0 or status[owner] == WORKING))


@inlined
def served(live: Live) -> float:
    """Return what is served. The flow catches up with the nodes only here."""
    return float(live.now.served + delivered(live))


@inlined
def delivered(live: Live) -> float:
    if not live.now.has_flow:
        return 0.0
    catch_up(live, False)
    return float(live.flow.now.value)


@subroutine
def catch_up(live: Live, is_best: bool) -> None:
    """Repair the flow after the changes so far. It may be known that they bring no gain."""
    flow, changed = live.flow, live.flow.changed
    if changed[0, 0] == 0:
        return
    for i in range(changed[0, 0]):
        node = changed[0, i + 1]
        changed[1, node] = 0
        if node < flow.now.nodes:
            set_working(flow, node, live.status[node] == WORKING)
        for edge in flow.edges[flow.edges_start[node] : flow.edges_start[node + 1]]:
            set_room(flow, edge, flow.limit[edge] * is_usable(live, edge))
            flow.now.work += 4
    flow.now.may_gain &= not is_best
    repair(flow)
    live.now.work += flow.now.work + 20
    changed[0, 0] = flow.now.work = 0


@inlined
def has_room(live: Live) -> bool:
    """Tell whether the trail can take another checkpoint, which saves each node once at most."""
    return bool(live.now.trail + len(live.status) <= len(live.trail))


@subroutine
def roll_back(live: Live, mark: int) -> None:
    """Undo every change since `mark`, which stays open."""
    now = live.now
    while now.trail > mark:
        now.trail -= 1
        node = live.trail[now.trail, 0]
        set_status(live, node, live.trail[now.trail, 1])
        live.parent[node], live.rank[node] = live.trail[now.trail, 2], live.trail[now.trail, 3]
    checkpoint(live)
