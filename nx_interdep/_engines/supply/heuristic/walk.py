"""The annealer's inner loop: give back a few nodes, and spend what that frees on the best cuts.

Where supply is redundant, no single failure does harm. So a proposal picks a victim, and attacks
whatever it hangs on, again and again, until it is lost. With limits, it attacks what feeds it.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit.compiling import by_address, inlined, kernel, scalars, subroutine
from nx_interdep._engines.jit.random_numbers import below, uniform
from nx_interdep._engines.jit.trail import checkpoint, commit
from nx_interdep._engines.supply.flow.loads import inflow
from nx_interdep._engines.supply.incremental import regrow, remove, restore, working_supplier
from nx_interdep._engines.supply.live import (
    ATTACKED,
    LOST,
    WORKING,
    Live,
    delivered,
    has_room,
    roll_back,
    served,
)

_LONGEST_STEP = 10_000_000
_TRIES = 8
_LARGEST_CUT = 8
_MOST_MISSES = 4
_MOST_RELEASED = 8
_LONGEST_CLIMB = 200


class Walker(NamedTuple):
    cost: Array
    attack: Array  # the first `now.count` are attacked
    best: Array  # the first `now.best_count` leave `now.best_served`
    added: Array  # the nodes that the move on trial attacks
    cuts: Array  # the cut being tried, and the best one tried
    value_below: Array  # the value of all nodes up to each, to draw them by value
    dice: Array
    now: Any


def new_walker(cost: Array, value: Array, dice: Array) -> Walker:
    attack, best, added = np.zeros((3, len(cost)), np.int64)
    now = scalars(
        budget=0.0, cheapest=float(cost.min()), heat=0.0, cooling=1.0, steps=0, count=0,
        best_count=0, best_served=0.0, goal=0.0, step=0.0,
    )  # fmt: skip
    cuts = np.zeros((2, _LARGEST_CUT), np.int64)
    return Walker(np.array(cost), attack, best, added, cuts, np.cumsum(value), dice, now)


@kernel
def walk(live: Live, walker: Walker, work: int) -> None:
    """Move until `now.steps` or about `work` is used up, or served is down to `now.goal`."""
    live, walker = by_address(live), by_address(walker)
    now = walker.now
    for node in range(len(live.status)):
        live.status[node] = LOST
    for i in range(now.count):
        live.status[walker.attack[i]] = ATTACKED
    regrow(live)
    stop = live.now.work + work
    while now.best_served > now.goal and now.steps > 0 and live.now.work < stop:
        _step(live, walker)
        now.steps -= 1
        now.heat *= now.cooling
        if served(live) < now.best_served - now.step / 2:
            now.best_served, now.best_count = served(live), now.count
            for i in range(now.count):
                walker.best[i] = walker.attack[i]


@inlined
def _step(live: Live, walker: Walker) -> None:
    now = walker.now
    allowed = served(live) - now.heat * math.log(uniform(walker.dice))
    stop = live.now.work + _LONGEST_STEP
    before = checkpoint(live)
    kept, spare, added = _release(live, walker), now.budget, 0
    for i in range(kept):
        spare -= walker.cost[walker.attack[i]]
    live.now.work += 30 + kept
    while spare >= now.cheapest and live.now.work < stop and has_room(live):
        size = _best_cut(live, walker, spare, stop)
        if size == 0:
            break
        for i in range(size):
            remove(live, walker.cuts[1, i])
            spare -= walker.cost[walker.cuts[1, i]]
            walker.added[added] = walker.cuts[1, i]
            added += 1
    if served(live) <= allowed:
        for i in range(added):
            walker.attack[kept + i] = walker.added[i]
        now.count = kept + added
    else:
        roll_back(live, before)
    commit(live)


@inlined
def _release(live: Live, walker: Walker) -> int:
    """Restore random nodes, moving them to the end of the attack; return how many are left."""
    attack, kept = walker.attack, walker.now.count
    while kept > max(0, walker.now.count - _MOST_RELEASED):
        i = below(walker.dice, kept)
        kept -= 1
        attack[i], attack[kept] = attack[kept], attack[i]
        restore(live, attack[kept])
        if below(walker.dice, 2):
            break
    return int(kept)


@inlined
def _best_cut(live: Live, walker: Walker, spare: float, stop: int) -> int:
    """Try a few cuts. Keep the one that does most harm for its cost, and return its size."""
    mark, before = checkpoint(live), served(live)
    best_size, best_rate = 0, walker.now.step
    for _ in range(_TRIES):
        victim, reach = _victim(live, walker), 2 + below(walker.dice, 4)
        size = misses = 0
        spent = 0.0
        while live.status[victim] == WORKING and size < _LARGEST_CUT and misses < _MOST_MISSES:
            if live.now.work > stop:
                break
            node = _supporter(live, walker, victim, reach, spare - spent)
            if spent + walker.cost[node] > spare:
                misses += 1
                continue
            remove(live, node)
            walker.cuts[0, size] = node
            size, spent = size + 1, spent + walker.cost[node]
            harm = before - served(live)
            rate = harm * spare / spent
            if rate > best_rate and harm > walker.now.step / 2:
                best_size, best_rate = size, rate
                for i in range(size):
                    walker.cuts[1, i] = walker.cuts[0, i]
        roll_back(live, mark)
        live.now.work += 60
    return best_size


@inlined
def _victim(live: Live, walker: Walker) -> int:
    """Draw a node near the attack, or else by value."""
    dice = walker.dice
    if walker.now.count > 0 and below(dice, 2):
        node = walker.attack[below(dice, walker.now.count)]
        for _ in range(below(dice, 6)):
            first = live.downstream_start[node] + 0
            links = live.downstream_start[node + 1] - first
            duties = live.duties_start[node + 1] - live.duties_start[node]
            choice = below(dice, links + duties)
            if choice < links:
                node = live.downstream[first + choice]
            elif duties > 0:
                node = live.dependent[live.duties[live.duties_start[node] + choice - links]]
        return int(node + 0)
    low, high = 0, len(walker.cost) - 1
    drawn = uniform(dice) * walker.value_below[high]
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if walker.value_below[middle] < drawn else (low, middle)
    return low


@inlined
def _supporter(live: Live, walker: Walker, node: int, reach: int, spare: float) -> int:
    """Climb through parents and suppliers, past about `reach` nodes that could be attacked."""
    if live.now.has_flow and node < live.flow.now.nodes:
        node = _carrier(live, walker, node, spare)
        has_needs = live.needs_start[node] < live.needs_start[node + 1]
        if walker.cost[node] <= spare and not (has_needs and below(walker.dice, 2)):
            return node
    for _ in range(_LONGEST_CLIMB):
        live.now.work += 4
        if walker.cost[node] <= spare and below(walker.dice, reach) == 0:
            break
        needs = live.needs_start[node + 1] - live.needs_start[node]
        if needs > 0 and (live.parent[node] == node or below(walker.dice, 2)):
            need = live.needs[live.needs_start[node] + below(walker.dice, needs)]
            node = working_supplier(live, need)
        elif live.parent[node] == node:
            break
        else:
            node = live.parent[node]
    return node


@subroutine
def _carrier(live: Live, walker: Walker, node: int, spare: float) -> int:
    """Follow the flow upstream at random, and draw from the way, mostly what carries most."""
    delivered(live)
    flow, chosen, weights = live.flow, node, 0.0
    for _ in range(_LONGEST_CLIMB):
        total, way = float(flow.given[node]), -1
        for at in range(flow.start[node], flow.start[node + 1]):
            amount = float(max(0, inflow(flow, at)))
            total += amount
            way = at + 0 if uniform(walker.dice) * total < amount else way
        live.now.work += 8 + 4 * (flow.start[node + 1] - flow.start[node])
        link = flow.owner[flow.arcs[way] >> 1] if way >= 0 else -1
        for asset, amount in (node + 0, total), (link, float(inflow(flow, way) if way >= 0 else 0)):
            has_needs = asset >= 0 and live.needs_start[asset] < live.needs_start[asset + 1]
            if has_needs or (asset >= 0 and walker.cost[asset] <= spare):
                weights += amount * amount
                chosen = asset if uniform(walker.dice) * weights < amount * amount else chosen
        if way < 0:
            break
        node = flow.other[way] + 0
    return chosen
