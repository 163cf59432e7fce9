"""Change capacities under a flow, and make it the best one again.

A change leaves some vertices with an excess and some with a lack. Each is evened out along shortest
paths, as in Dinic's method, by a search that goes no further than it must. The flow is the best
once no short vertex can be reached from spare output, or from a served one of later rank.
"""

from __future__ import annotations

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit.compiling import inlined, subroutine
from nx_interdep._engines.jit.heap import keyed, node_of, pop, price_of, push
from nx_interdep._engines.supply.flow.network import Flow

# What may even out a lack, besides spare output: the deliveries after this rank.
_NO_DELIVERY, _ANY_DELIVERY = 2**62, -1
_LACK, _EXCESS = 0, 1
_DEAD_END = -2


@inlined
def enlist(members: Array, item: int) -> None:
    if not members[1, item]:
        members[0, 0] += 1
        members[0, members[0, 0]], members[1, item] = item, 1


@inlined
def carried(flow: Flow, edge: int) -> int:
    return int(flow.room[edge] - flow.left[2 * edge])


@inlined
def set_room(flow: Flow, edge: int, room: int) -> None:
    if room == flow.room[edge]:
        return
    flow.now.may_gain |= room > flow.room[edge]
    back, old = room * flow.two_way[edge], carried(flow, edge)
    new = max(-back, min(old, room))
    flow.room[edge], flow.left[2 * edge], flow.left[2 * edge + 1] = room, room - new, back + new
    if new != old:
        _unbalance(flow, flow.tail[edge], old - new)
        _unbalance(flow, flow.head[edge], new - old)


@inlined
def set_working(flow: Flow, node: int, works: bool) -> None:
    """Switch a node's own output and demand."""
    last = node + flow.now.exits
    output, demand = flow.most_output[node] * works, flow.most_demand[last] * works
    if output != flow.output[node] or demand != flow.demand[last]:
        flow.output[node], flow.demand[last], flow.now.may_gain = output, demand, True
        if works:
            enlist(flow.short, last)
        else:
            _unbalance(flow, node, -flow.given[node])
            _unbalance(flow, last, flow.received[last])
            flow.given[node] = 0
            _deliver(flow, last, -flow.received[last])


@subroutine
def repair(flow: Flow) -> None:
    """Past `now.patience` it is `now.paused`, and there is no flow until a later call ends."""
    flow.now.repair, flow.now.paused = flow.now.repair + 1, False
    if not _even_out(flow, _list_uneven(flow, _LACK), _LACK, _NO_DELIVERY):
        flow.now.repair += 1
        _even_out(flow, _list_uneven(flow, _LACK), _LACK, _ANY_DELIVERY)
        flow.now.may_gain = True
    if flow.now.may_gain and not flow.now.paused:
        _serve_short(flow)
    flow.now.repair += 1
    _even_out(flow, _list_uneven(flow, _EXCESS), _EXCESS, _NO_DELIVERY)
    if flow.now.paused:
        return
    for i in range(flow.uneven[0, 0]):
        flow.uneven[1, flow.uneven[0, i + 1]] = 0
    flow.uneven[0, 0], flow.now.may_gain = 0, False


@inlined
def is_dry(flow: Flow, vertex: int) -> bool:
    """Tell whether more at `vertex` would serve more, if the last repair looked for a gain."""
    return bool(flow.dry[vertex] == flow.now.repair - 1)


@inlined
def _unbalance(flow: Flow, vertex: int, amount: int) -> None:
    flow.excess[vertex] += amount
    enlist(flow.uneven, vertex)


@inlined
def _deliver(flow: Flow, vertex: int, amount: int) -> None:
    flow.received[vertex] += amount
    flow.now.value += amount * flow.worth[vertex]


@inlined
def _list_uneven(flow: Flow, side: int) -> int:
    count = 0
    for i in range(flow.uneven[0, 0]):
        flow.needy[count] = flow.uneven[0, i + 1]
        count += _need(flow, flow.uneven[0, i + 1], side) > 0
    return count


@inlined
def _serve_short(flow: Flow) -> None:
    """Serve them rank by rank. Each is given its demand, and hands back what cannot be brought."""
    short, heap, queued = flow.short, flow.heap, 0
    while queued < short[0, 0] or heap[0] > 0:
        for i in range(queued, short[0, 0]):
            push(heap, keyed(flow.rank[short[0, i + 1]], short[0, i + 1]))
        queued, rank, count = short[0, 0] + 0, price_of(heap[1]), 0
        while heap[0] > 0 and price_of(heap[1]) == rank:
            vertex = node_of(pop(heap))
            if flow.received[vertex] < flow.demand[vertex]:
                flow.excess[vertex] -= flow.demand[vertex] - flow.received[vertex]
                flow.needy[count], count = vertex, count + 1
        _even_out(flow, count, _LACK, rank)
        for vertex in flow.needy[:count]:
            lack = max(0, -flow.excess[vertex])
            _deliver(flow, vertex, flow.demand[vertex] - flow.received[vertex] - lack)
            flow.excess[vertex] += lack
    short[0, 0] = 0
    for i in range(queued):
        vertex = short[0, i + 1]
        short[1, vertex] = 0
        if flow.received[vertex] < flow.demand[vertex]:
            enlist(short, vertex)
    flow.now.work += 12 * queued


@inlined
def _need(flow: Flow, vertex: int, side: int) -> int:
    return int(flow.excess[vertex] if side == _EXCESS else -flow.excess[vertex])


@inlined
def _supply(flow: Flow, vertex: int, side: int, rank: int) -> int:
    """Return how much of a lack a vertex can make good, or how much of an excess it can take."""
    if side == _EXCESS:
        return int(flow.given[vertex])
    spare = max(0, flow.excess[vertex]) + flow.output[vertex] - flow.given[vertex]
    return int(spare + (flow.received[vertex] if flow.rank[vertex] > rank else 0))


@inlined
def _draw(flow: Flow, vertex: int, side: int, amount: int) -> None:
    if side == _EXCESS:
        flow.given[vertex] -= amount
        return
    excess = min(amount, max(0, flow.excess[vertex]))
    output = min(amount - excess, flow.output[vertex] - flow.given[vertex])
    flow.excess[vertex] -= excess
    flow.given[vertex] += output
    if excess + output < amount:
        _deliver(flow, vertex, excess + output - amount)
        enlist(flow.short, vertex)


@subroutine
def _even_out(flow: Flow, count: int, side: int, rank: int) -> bool:
    """Meet the needs of the first `count` of `needy`; tell whether all could be."""
    searched = 0
    while not flow.now.paused:
        reached, found, searched = _search(flow, count, side, rank, 2 * searched)
        if found == 0:
            for vertex in flow.queue[:reached]:
                flow.dry[vertex] = flow.now.repair
            return reached == 0
        for vertex in flow.suppliers[:found]:
            _send(flow, vertex, side, rank)
        flow.now.paused = flow.now.work > flow.now.patience
    return True


@inlined
def _search(flow: Flow, count: int, side: int, rank: int, least: int) -> tuple[int, int, int]:
    """Level the vertices around the needy, until ample supply is in sight and `least` are done.

    Returns the numbers of vertices reached, of `suppliers` among them, and of those searched from.
    """
    now, queue, seen, level = flow.now, flow.queue, flow.seen, flow.level
    now.stamp += 1
    stamp, repair, reached, wanted = now.stamp + 0, now.repair + 0, 0, 0.0
    for vertex in flow.needy[:count]:
        if _need(flow, vertex, side) > 0 and flow.dry[vertex] != repair:
            queue[reached], seen[vertex], level[vertex] = vertex, stamp, 0
            reached, wanted = reached + 1, wanted + 2.0 * _need(flow, vertex, side)
    done = found = work = 0
    while done < reached and (wanted > 0 or done < least):
        vertex = queue[done]
        done += 1
        first, end = flow.start[vertex], flow.start[vertex + 1]
        flow.tried[vertex], supply = first, _supply(flow, vertex, side, rank)
        if supply > 0:
            flow.suppliers[found], found, wanted = vertex, found + 1, wanted - supply
        work += 6 + 2 * (end - first)
        for at in range(first, end):
            other = flow.other[at]
            is_open = seen[other] != stamp and flow.left[flow.arcs[at] ^ side] > 0
            if is_open and flow.dry[other] != repair:
                queue[reached], seen[other], level[other] = other, stamp, level[vertex] + 1
                reached += 1
    now.work += 10 + count + work
    return reached, found, done


@inlined
def _send(flow: Flow, supplier: int, side: int, rank: int) -> None:
    """Send what `supplier` has down the levels, for as long as there is a way."""
    level, path, tried, left = flow.level, flow.path, flow.tried, flow.left
    vertex, depth, work = supplier + 0, 0, 0
    while level[supplier] != _DEAD_END:
        if _need(flow, vertex, side) > 0:
            amount = min(_need(flow, vertex, side), _supply(flow, supplier, side, rank))
            for at in path[:depth]:
                amount = min(amount, left[flow.arcs[at] ^ side ^ 1])
            for at in path[:depth]:
                left[flow.arcs[at] ^ side ^ 1] -= amount
                left[flow.arcs[at] ^ side] += amount
            _draw(flow, supplier, side, amount)
            flow.excess[vertex] += -amount if side == _EXCESS else amount
            vertex, depth, work = supplier + 0, 0, work + 8 + 6 * depth
            if _supply(flow, supplier, side, rank) == 0:
                break
            continue
        at, end = tried[vertex], flow.start[vertex + 1]
        while at < end and not (
            level[flow.other[at]] == level[vertex] - 1
            and flow.seen[flow.other[at]] == flow.now.stamp
            and left[flow.arcs[at] ^ side ^ 1] > 0
        ):
            at += 1
        work, tried[vertex] = work + 3 + at - tried[vertex], at
        if at < end:
            path[depth], vertex, depth = at, flow.other[at] + 0, depth + 1
        else:
            level[vertex], depth = _DEAD_END, depth - 1
            vertex = flow.other[path[depth - 1]] + 0 if depth > 0 else supplier + 0
    flow.now.work += work
