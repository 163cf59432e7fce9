"""Attack or restore one node, at a cost that follows what changes.

Functions take the lengths of the lists `lost` and `orphans` under those names.
"""

from __future__ import annotations

from nx_interdep._engines.jit.compiling import inlined, subroutine
from nx_interdep._engines.jit.trail import commit
from nx_interdep._engines.supply.flow.repair import enlist
from nx_interdep._engines.supply.live import ATTACKED, LOST, WORKING, Live, save, set_status

# The rank of a working node that has yet to find a parent.
_ORPHAN = 2**62


@subroutine
def regrow(live: Live) -> None:
    """Work out the whole state from the attacked nodes alone, with fresh shallow trees."""
    commit(live)
    orphans = 0
    for node in range(len(live.status)):
        if live.status[node] != ATTACKED:
            live.status[node] = LOST
        if live.now.has_flow:
            enlist(live.flow.changed, node)
    live.now.served, live.now.customers = 0.0, 0
    for node in range(len(live.status)):
        if live.status[node] == LOST:
            orphans = put_on_trial(live, node, orphans)
    settle(live, orphans)


@subroutine
def remove(live: Live, node: int) -> None:
    """Attack `node` and run the cascade."""
    if live.status[node] == WORKING:
        _cascade(live, _lose(live, node, 0))
    save(live, node)
    live.status[node] = ATTACKED


@subroutine
def restore(live: Live, node: int) -> None:
    """Take `node` out of the attack. Only lost nodes that it leads to can come back with it."""
    done, orphans = 0, put_on_trial(live, node, 0)
    while done < orphans:
        node = live.orphans[done]
        done += 1
        for at in range(live.downstream_start[node], live.downstream_start[node + 1]):
            if live.status[live.downstream[at]] == LOST:
                orphans = put_on_trial(live, live.downstream[at], orphans)
        for at in range(live.duties_start[node], live.duties_start[node + 1]):
            if live.status[live.dependent[live.duties[at]]] == LOST:
                orphans = put_on_trial(live, live.dependent[live.duties[at]], orphans)
    live.now.work += 8 * orphans
    settle(live, orphans)


@inlined
def put_on_trial(live: Live, node: int, orphans: int) -> int:
    """Suppose that `node` works, until `settle` decides."""
    save(live, node)
    set_status(live, node, WORKING)
    return _orphan(live, node, orphans)


@subroutine
def settle(live: Live, orphans: int) -> None:
    """Keep the largest set of the nodes on trial that can work."""
    lost = _graft(live, orphans, 0)
    for i in range(orphans):
        node = live.orphans[i]
        for at in range(live.needs_start[node], live.needs_start[node + 1]):
            if _starves(live, node, live.needs[at]):
                lost = _lose(live, node, lost)
    _cascade(live, lost)


@inlined
def _orphan(live: Live, node: int, orphans: int) -> int:
    live.parent[node], live.rank[node] = node, _ORPHAN
    live.orphans[orphans] = node
    return orphans + 1


@inlined
def _lose(live: Live, node: int, lost: int) -> int:
    save(live, node)
    set_status(live, node, LOST)
    live.lost[lost] = node
    return lost + 1


@inlined
def _starves(live: Live, node: int, need: int) -> bool:
    return bool(
        live.status[node] == WORKING and not live.trusted[node] and working_supplier(live, need) < 0
    )


@inlined
def working_supplier(live: Live, need: int) -> int:
    """Return a supplier of `need` that works, or -1.

    The search goes on from the last one found, or losing many in turn would take quadratic time.
    """
    first, end, at = live.suppliers_start[need], live.suppliers_start[need + 1], live.last_met[need]
    for _ in range(first, end):
        live.now.work += 2
        if live.status[live.suppliers[at]] == WORKING:
            live.last_met[need] = at
            return int(live.suppliers[at] + 0)
        at = at + 1 if at + 1 < end else first + 0
    return -1


@subroutine
def _cascade(live: Live, lost: int) -> None:
    """Pass losses on through needs, and then through paths, until there are no more."""
    done = 0
    while done < lost:
        orphans = searched = 0
        while done < lost or searched < orphans:
            if done < lost:
                node = live.lost[done]
                done += 1
                for at in range(live.duties_start[node], live.duties_start[node + 1]):
                    need = live.duties[at]
                    if _starves(live, live.dependent[need], need):
                        lost = _lose(live, live.dependent[need], lost)
            else:
                node = live.orphans[searched]
                searched += 1
            first, end = live.downstream_start[node], live.downstream_start[node + 1]
            live.now.work += 8 + end - first
            for at in range(first, end):
                child = live.downstream[at]
                if live.parent[child] == node != child and live.status[child] == WORKING:
                    save(live, child)
                    if not _adopt(live, child):
                        orphans = _orphan(live, child, orphans)
        lost = _graft(live, orphans, lost)


@inlined
def _adopt(live: Live, child: int) -> bool:
    """Make a working upstream neighbour of lower rank the parent of `child`, if there is one."""
    for at in range(live.upstream_start[child], live.upstream_start[child + 1]):
        other = live.upstream[at]
        live.now.work += 2
        if live.rank[other] < live.rank[child] and live.status[other] == WORKING:
            live.parent[child] = other
            return True
    return False


@subroutine
def _graft(live: Live, orphans: int, lost: int) -> int:
    """Find parents for the orphans that a source still reaches, and lose the rest."""
    rank, parent, queue = live.rank, live.parent, live.queue
    queued = 0
    for i in range(orphans):
        node = live.orphans[i]
        if live.status[node] == WORKING and (
            live.source[node] or live.trusted[node] or _adopt(live, node)
        ):
            queue[queued] = node
            queued += 1
    for i in range(queued):
        rank[queue[i]] = 0 if parent[queue[i]] == queue[i] else rank[parent[queue[i]]] + 1
    done = 0
    while done < queued:
        node = queue[done]
        done += 1
        first, end = live.downstream_start[node], live.downstream_start[node + 1]
        live.now.work += 4 + end - first
        for at in range(first, end):
            child = live.downstream[at]
            if rank[child] == _ORPHAN and live.status[child] == WORKING:
                parent[child], rank[child] = node, rank[node] + 1
                queue[queued] = child
                queued += 1
    for i in range(orphans):
        node = live.orphans[i]
        if rank[node] == _ORPHAN and live.status[node] == WORKING:
            lost = _lose(live, node, lost)
    return lost
