"""The value that a flow carries through each node and link.

The flow is split into paths in proportion: all that passes a vertex has its mean worth.
"""

from __future__ import annotations

from nx_interdep._engines.jit.compiling import inlined, subroutine
from nx_interdep._engines.supply.flow.network import Flow
from nx_interdep._engines.supply.flow.repair import carried


@subroutine
def weigh(flow: Flow) -> None:
    """Set the `load` of each edge's owner."""
    if flow.now.has_priorities:
        _set_densities(flow)
    for node in range(len(flow.load)):
        flow.load[node] = 0.0
    for edge in range(len(flow.owner)):
        if flow.owner[edge] >= 0:
            amount = carried(flow, edge)
            downstream = flow.head[edge] if amount > 0 else flow.tail[edge]
            flow.load[flow.owner[edge]] += abs(amount) * flow.density[downstream]
    flow.now.work += 2 * len(flow.owner) + len(flow.load)


@inlined
def inflow(flow: Flow, at: int) -> int:
    """Return what enters a vertex by the arc at a place in its list; negative if it leaves."""
    amount = carried(flow, flow.arcs[at] >> 1)
    return -amount if flow.arcs[at] & 1 else amount


@inlined
def passing(flow: Flow, node: int) -> float:
    """Return the value of all paths that touch `node`. Follows `weigh`."""
    if node >= flow.now.nodes:
        return float(flow.load[node])
    amount = flow.given[node]
    for at in range(flow.start[node], flow.start[node + 1]):
        amount += max(0, inflow(flow, at))
    return float(amount * flow.density[node])


@inlined
def _set_densities(flow: Flow) -> None:
    """Go upstream from where the flow ends. What leads into a cycle keeps the highest worth."""
    waiting, queue, count = flow.tried, flow.queue, 0
    for vertex in range(len(waiting)):
        flow.density[vertex], waiting[vertex] = flow.top_worth[vertex], 0
        for at in range(flow.start[vertex], flow.start[vertex + 1]):
            waiting[vertex] += inflow(flow, at) < 0
        queue[count], count = vertex, count + (waiting[vertex] == 0)
    done = 0
    while done < count:
        vertex, done = queue[done], done + 1
        amount = flow.received[vertex]
        value = amount * flow.worth[vertex]
        for at in range(flow.start[vertex], flow.start[vertex + 1]):
            other, entering = flow.other[at], inflow(flow, at)
            if entering < 0:
                amount, value = amount - entering, value - entering * flow.density[other]
            elif entering > 0:
                waiting[other] -= 1
                if waiting[other] == 0:
                    queue[count], count = other, count + 1
        flow.density[vertex] = value / max(1, amount)
    flow.now.work += 8 * len(flow.arcs)
