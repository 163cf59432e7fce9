"""The incremental cascade as Python sees it: attack or restore nodes, for good or on trial."""

from __future__ import annotations

import math

import numpy as np

from nx_interdep._core.common.arrays import Array, node_array
from nx_interdep._core.common.steps import Nodes
from nx_interdep._core.supply.wiring import Wiring
from nx_interdep._engines.jit.compiling import by_address, inlined, kernel
from nx_interdep._engines.jit.trail import checkpoint, commit
from nx_interdep._engines.supply.flow.loads import passing, weigh
from nx_interdep._engines.supply.incremental import regrow, remove, restore
from nx_interdep._engines.supply.live import (
    ATTACKED,
    LOST,
    WORKING,
    Live,
    catch_up,
    delivered,
    new_live,
    roll_back,
)
from nx_interdep._engines.supply.rounds import exact_sum

_SLICE = 10_000_000

# What to do with each node.
_REGROW, _ATTACK, _RESTORE_IF_IDLE, _PROBE, _PROBE_ALL = range(5)


class LiveCascade:
    """The end state of the cascade, kept up to date as the attack changes.

    Its generators yield between slices of work, so that their callers can stop or report.
    """

    def __init__(self, wiring: Wiring, cost: Array, attack: Array | None = None) -> None:
        self.live, self._cost, self._has_flow = new_live(wiring), cost, wiring.limits is not None
        # Nodes that a probed node of no greater cost takes with it. Attacking that one is no worse.
        self.dominated = np.zeros(wiring.n, bool)
        if attack is not None:
            self.live.status[attack] = ATTACKED
        _toggle(self.live, _REGROW, node_array(), np.zeros(0), cost, self.dominated)

    @property
    def served(self) -> float:
        flat, flow = exact_sum(self.live.value[self.working]), self.live.flow
        return flat + float(flow.received @ flow.worth) if self._has_flow else flat

    @property
    def working(self) -> Array:
        return np.asarray(self.live.status == WORKING)

    @property
    def attack(self) -> Array:
        return np.flatnonzero(self.live.status == ATTACKED)

    @property
    def work(self) -> int:
        return int(self.live.now.work)

    def by_promise(self, nodes: Array) -> Array:
        """Sort `nodes` by the value that now hangs on them or flows through them, per cost."""
        live = self.live
        load, working = live.value * self.working, np.flatnonzero(self.working)
        _add_up(live, working[np.argsort(-live.rank[working], kind="stable")], load)
        return np.asarray(nodes[np.lexsort((live.rank[nodes], -load[nodes] / self._cost[nodes]))])

    def probe(self, nodes: Array, work: float = math.inf) -> Nodes:
        """Return how toggling each of `nodes` alone changes served, until `work` is used up.

        Nodes that turn out to be `dominated` are not tried, and get 0.
        """
        self.dominated[:] = False
        return self._work_through(_PROBE, nodes, work)

    def probe_all(self, nodes: Array, work: float = math.inf) -> Nodes:
        """Do as `probe` does, but pass over no node."""
        return self._work_through(_PROBE_ALL, nodes, work)

    def remove(self, nodes: Array) -> Nodes:
        """Attack, in turn, those of `nodes` that still work."""
        return self._work_through(_ATTACK, nodes, math.inf)

    def restore_idle(self) -> Nodes:
        """Restore every node that the attack can do without."""
        attack = self.attack
        dearest_first = attack[np.argsort(-self._cost[attack], kind="stable")]
        return self._work_through(_RESTORE_IF_IDLE, dearest_first, math.inf)

    def _work_through(self, action: int, nodes: Array, work: float) -> Nodes:
        nodes, changes = node_array(nodes), np.zeros(len(nodes))
        done, stop = 0, self.work + work
        while done < len(nodes) and self.work < stop:
            done += _toggle(
                self.live, action, nodes[done:], changes[done:], self._cost, self.dominated
            )
            yield
        return changes[:done]


@kernel
def _add_up(live: Live, children_first: Array, load: Array) -> None:
    live = by_address(live)
    for node in children_first:
        if live.parent[node] != node:
            load[live.parent[node]] += load[node]
    if live.now.has_flow:
        weigh(live.flow)
        for node in children_first:
            load[node] += passing(live.flow, node)


@kernel
def _toggle(
    live: Live, action: int, nodes: Array, changes: Array, cost: Array, dominated: Array
) -> int:
    """Work through `nodes` for one slice, and return how many are done."""
    live = by_address(live)
    now, on_trial = live.now, action in (_PROBE, _PROBE_ALL)
    if action == _REGROW:
        regrow(live)
        delivered(live)
    done, stop = 0, now.work + _SLICE
    while done < len(nodes) and now.work < stop:
        node, customers, flowing = nodes[done], now.customers, delivered(live)
        before = checkpoint(live)
        now.served = 0.0  # Only the change is wanted, and a large sum would round it away.
        if live.status[node] == ATTACKED:
            if on_trial or not _is_plainly_needed(live, node):
                restore(live, node)
        elif live.status[node] == WORKING and not (action == _PROBE and dominated[node]):
            remove(live, node)
        gain = delivered(live) - flowing
        gain = gain if abs(gain) > live.flow.now.rounding else 0.0
        changes[done] = gain + (now.served if now.customers != customers else 0.0)
        if action == _PROBE:
            for i in range(now.trail):
                other = live.trail[i, 0]
                fell = live.trail[i, 1] == WORKING and live.status[other] == LOST
                dominated[other] |= fell and cost[other] >= cost[node]
        if on_trial or now.customers > customers or gain > 0:
            roll_back(live, before)
            if now.has_flow:
                catch_up(live, gain == 0)
        commit(live)
        now.work += 20
        done += 1
    return done


@inlined
def _is_plainly_needed(live: Live, node: int) -> bool:
    """Tell whether an attacked node has value and would work, with no need to run a cascade."""
    if live.value[node] == 0 or live.needs_start[node] < live.needs_start[node + 1]:
        return False
    for at in range(live.upstream_start[node], live.upstream_start[node + 1]):
        if live.status[live.upstream[at]] == WORKING:
            return True
    return bool(live.source[node])
