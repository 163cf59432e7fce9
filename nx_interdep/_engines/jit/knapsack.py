"""The fractional knapsack behind every bound on the damage that a budget buys."""

from __future__ import annotations

from nx_interdep._core.common.arrays import Array
from nx_interdep._engines.jit.compiling import inlined


@inlined
def critical_rate(
    nodes: Array, count: int, gain: Array, cost: Array, budget: float, ratios: Array, costs: Array
) -> tuple[float, int]:
    """Return the gain per cost at which a greedy knapsack runs out of budget, and the work done.

    It chooses among the first `count` of `nodes`. `ratios` and `costs` have room for one more.
    """
    # The nodes bought so far are a heap from item 1, with the least gain per cost on top.
    kept, spent, rate, work = 0, 0.0, 0.0, 0
    for i in range(count):
        price = cost[nodes[i]]
        if gain[nodes[i]] <= rate * price:
            continue
        ratio = gain[nodes[i]] / price
        at = kept = kept + 1
        while at > 1 and ratios[at >> 1] > ratio:
            ratios[at], costs[at] = ratios[at >> 1], costs[at >> 1]
            at >>= 1
        ratios[at], costs[at] = ratio, price
        spent += price
        while kept > 1 and spent - costs[1] >= budget:
            spent -= costs[1]
            kept -= 1
            work += _sink(ratios, costs, kept)
        if spent >= budget:
            rate = ratios[1]
    return rate, work


@inlined
def _sink(ratios: Array, costs: Array, length: int) -> int:
    """Replace the heap's top by the item past its end; return the work done."""
    ratio, at, work = ratios[length + 1], 1, 2
    while 2 * at <= length:
        below = 2 * at + (ratios[2 * at + 1] < ratios[2 * at])
        if ratios[below] >= ratio:
            break
        ratios[at], costs[at] = ratios[below], costs[below]
        at, work = below, work + 2
    ratios[at], costs[at] = ratio, costs[length + 1]
    return work


@inlined
def best_buy(nodes: Array, count: int, gain: Array, cost: Array) -> int:
    """Return the one of the first `count` of `nodes` that gains most for its cost."""
    best = nodes[0]
    for i in range(1, count):
        node = nodes[i]
        if gain[node] * cost[best] > gain[best] * cost[node]:
            best = node
    return int(best + 0)
