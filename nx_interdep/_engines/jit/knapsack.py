"""The fractional knapsack behind every bound on the damage that a budget buys."""

from __future__ import annotations

from nx_interdep._core.arrays import Array
from nx_interdep._engines.jit.compiling import inlined


@inlined
def critical_rate(
    nodes: Array, count: int, gain: Array, cost: Array, budget: float, ratios: Array, costs: Array
) -> tuple[float, int]:
    """Return the gain per cost at which a greedy knapsack runs out of budget, and the work done.

    It chooses among the first `count` of `nodes`. `ratios` and `costs` are scratch space.
    """
    kept, spent, rate, work = 0, 0.0, 0.0, 0
    for i in range(count):
        price = cost[nodes[i]]
        if gain[nodes[i]] <= rate * price:
            continue
        ratio, at = gain[nodes[i]] / price, kept
        while at > 0 and ratios[at - 1] < ratio:
            ratios[at], costs[at] = ratios[at - 1], costs[at - 1]
            at -= 1
        work += kept - at
        ratios[at], costs[at] = ratio, price
        kept, spent = kept + 1, spent + price
        while kept > 1 and spent - costs[kept - 1] >= budget:
            kept -= 1
            spent -= costs[kept]
        if spent >= budget:
            rate = ratios[kept - 1]
    return rate, work


@inlined
def best_buy(nodes: Array, count: int, gain: Array, cost: Array) -> int:
    """Return the one of the first `count` of `nodes` that gains most for its cost."""
    best = nodes[0]
    for i in range(1, count):
        node = nodes[i]
        if gain[node] * cost[best] > gain[best] * cost[node]:
            best = node
    return int(best + 0)
