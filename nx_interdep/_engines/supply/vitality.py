"""What each node's failure costs by itself.

A failure takes all that the node dominates, and no more unless one of those is a supplier. Only
then is the cascade run. A node that is dominated falls with its dominator anyway, so a chain of the
tree is failed from the bottom up and restored once.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._core.common.steps import complete
from nx_interdep._core.supply.wiring import Wiring
from nx_interdep._engines.jit.compiling import by_address, inlined, kernel, scalars
from nx_interdep._engines.jit.trail import checkpoint, commit
from nx_interdep._engines.supply.dominators import dominator_tree
from nx_interdep._engines.supply.incremental import remove, restore
from nx_interdep._engines.supply.live import ATTACKED, LOST, WORKING, Live, roll_back
from nx_interdep._engines.supply.toggles import LiveCascade

_SLICE = 10_000_000
# A failure that rerouted this many nodes more than it lost keeps its new routes.
_LONG_DETOUR = 100


class _Chains(NamedTuple):
    """Nodes to fail in turn. Those of a chain have the same `top`, and `now.done` are measured."""

    nodes: Array
    top: Array
    loss: Array  # by node
    now: Any


def losses(wiring: Wiring, nodes: Array) -> Iterator[Array]:
    """Yield by how much the failure of each of `nodes` alone lowers served; NaN until known."""
    state = LiveCascade(wiring, np.ones(wiring.n))
    if wiring.limits is not None:  # Any failure can move a flow, so each is tried.
        loss, done = np.full(len(nodes), np.nan), 0
        yield loss
        while done < len(nodes):
            changes = complete(state.probe_all(nodes[done:], work=1))  # one slice
            loss[done : done + len(changes)], done = abs(changes), done + len(changes)
            yield loss
        return
    live, loss = state.live, np.zeros(wiring.n)
    working = live.status == WORKING
    live.status[~working] = ATTACKED  # Or each restoration would try them again.
    order, above = dominator_tree(live)
    needs, suppliers = wiring.supplies
    serves = np.bincount(suppliers, working[wiring.dependent[needs]], wiring.n)[order] > 0
    dominated, top = wiring.value[order], np.arange(len(order))
    _sum_up(above, dominated, serves, top, np.ones((2, len(order)), np.int64))
    loss[order] = dominated
    (places,) = np.nonzero(serves & (np.bincount(nodes, minlength=wiring.n)[order] > 0))
    places = places[np.lexsort((-places, top[places]))]
    now = scalars(done=0, first=0, long_detour=float(_LONG_DETOUR))
    chains = _Chains(order[places], top[places], loss, now)
    loss[chains.nodes] = np.nan
    yield loss[nodes]
    while chains.now.done < len(places):
        _fail_in_turn(live, chains)
        yield loss[nodes]


@kernel
def _sum_up(above: Array, value: Array, serves: Array, top: Array, scratch: Array) -> None:
    """Add each subtree's value and duties to its root. A chain goes on in the largest child."""
    size, largest = scratch[0], scratch[1]
    for here in range(len(above) - 1, -1, -1):
        parent = above[here]
        if parent >= 0:
            size[parent] += size[here]
            value[parent] += value[here]
            if serves[here]:
                serves[parent], largest[parent] = True, max(largest[parent], size[here])
    for here in range(len(above)):
        parent = above[here]
        if parent >= 0 and serves[here] and size[here] == largest[parent]:
            top[here], largest[parent] = top[parent], 0


@kernel
def _fail_in_turn(live: Live, chains: _Chains) -> None:
    live, chains = by_address(live), by_address(chains)
    now, stop = chains.now, live.now.work + _SLICE
    while now.done < len(chains.nodes) and live.now.work < stop:
        node = chains.nodes[now.done]
        if now.done == now.first:
            checkpoint(live)
            live.now.served = 0.0  # Only the change is wanted, and a large sum would round it away.
        remove(live, node)
        chains.loss[node] = abs(live.now.served)
        live.now.work += 20
        now.done += 1
        if now.done == len(chains.nodes) or chains.top[now.done] != chains.top[now.first]:
            _undo(live, chains.nodes[now.first : now.done], now.long_detour)
            now.first = now.done


@inlined
def _undo(live: Live, chain: Array, long_detour: float) -> None:
    rerouted = 0
    for i in range(live.now.trail):
        rerouted += 1 if live.status[live.trail[i, 0]] == WORKING else -1
    if rerouted < long_detour:
        roll_back(live, 0)
    else:  # On a ring, the next node's failure would need the same detour.
        for node in chain:
            live.status[node] = LOST
        restore(live, chain[-1])
    commit(live)
