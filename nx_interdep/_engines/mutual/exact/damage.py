"""The tree bound, which is strong when a large share of the nodes survives.

A node's damage counts it and all below it, following children through any layer's tree. Nodes
outside the damage of an attack keep all their ancestors, so they stay mutually connected to the
root. The damages of a successful attack therefore sum to at least size - target.

That inequality is a *cut*. A weighted mean of cuts is one too, and is tighter, because different
trees lean on different nodes. A cut also holds in every state below the one that made it.
"""

from __future__ import annotations

from nx_interdep._core.arrays import Array
from nx_interdep._engines.drivers.sharing import PRUNED
from nx_interdep._engines.jit import bits
from nx_interdep._engines.jit.compiling import inlined, subroutine
from nx_interdep._engines.jit.knapsack import best_buy, critical_rate
from nx_interdep._engines.mutual.exact.state import Search
from nx_interdep._engines.mutual.exact.trees import find_safe, grow_trees

# Rounding in a cut is far smaller than this, and an excess of one node is far larger.
_TOLERANCE = 1e-4

_ROUNDS = 4
_NEW_CUT_SHARE = 0.3
# No more trees are tried for a state whose bound misses by more than this factor.
_HOPELESS = 1.5


@subroutine
def bound_by_trees(search: Search, cut: Array) -> int:
    """Tighten `cut`, which is empty if it needs no loss. Return PRUNED, or the node to try."""
    root = bits.first(search.component)
    if not bits.has(search.fixed, root):
        return root
    draft = search.cuts[len(search.cuts) - 1]
    if cut[-1] > 0 and _reach(search, cut) < 1:
        return PRUNED
    for _ in range(_ROUNDS):
        find_safe(search, root)
        _weigh(search, cut)
        grow_trees(search)
        _count_damage(search, draft)
        reach = _reach(search, draft)
        share = _NEW_CUT_SHARE if cut[-1] > 0 else 1.0
        cut[-1] = share * draft[-1] + (1 - share) * max(cut[-1], 0.0)
        for i in range(search.now.free):
            node = search.free[i]
            cut[node] = share * draft[node] + (1 - share) * cut[node]
        if reach >= 1:
            reach = _reach(search, cut)
        if reach < 1:
            return PRUNED
        if reach > _HOPELESS or search.now.work > search.now.patience:
            break
    return best_buy(search.free, search.now.free, cut, search.cost)


@subroutine
def _reach(search: Search, cut: Array) -> float:
    """Return the most damage the budget buys, as a share of the loss needed; fix useless nodes."""
    now = search.now
    rate, work = critical_rate(
        search.free, now.free, cut, search.cost, now.budget, search.top_ratio, search.top_cost
    )
    now.threshold, now.work = rate, now.work + work
    # For any rate >= 0, an attack's damage is at most rate * budget plus its nodes' gains over
    # that rate. This is the knapsack's Lagrangian bound; with unit costs, the largest damages.
    most = rate * now.budget
    for i in range(now.free):
        most += max(0.0, cut[search.free[i]] - rate * search.cost[search.free[i]])
    slack = most + _TOLERANCE - cut[-1]
    if slack < 0:
        return 0.0
    # An attack that includes a node whose gain is negative loses that much from the bound.
    kept = 0
    for i in range(now.free):
        node = search.free[i]
        if cut[node] - rate * search.cost[node] < -slack:
            bits.add(search.fixed, node)
        else:
            search.free[kept] = node
            kept += 1
    now.free = kept
    now.work += 3 * kept
    return float(1 + slack / cut[-1]) if kept else 0.0


@inlined
def _weigh(search: Search, cut: Array) -> None:
    """List the component in `queue`, and steer the next trees away from the loaded nodes."""
    bits.clear(search.rest)
    for i in range(bits.spell(search.component, search.rest, search.queue)):
        search.weight[search.queue[i]] = 0
    for i in range(search.now.free):
        node = search.free[i]
        load = 1.0
        if cut[-1] > 0:
            load = 0.3 + min(cut[node] / (search.cost[node] * search.now.threshold + 1e-9), 9.0)
        # Hubs come first in the numbering, and make shallower trees.
        search.weight[node] = int(1000 * load * (1 + node / len(search.cost)))


@subroutine
def _count_damage(search: Search, cut: Array) -> None:
    """Write the trees' cut. No node need count for more than the whole loss."""
    now, queue, seen = search.now, search.queue, search.seen
    first_child, next_child, child = search.first_child, search.next_child, search.child
    _link_children(search)
    needed = now.size - now.target
    cut[-1] = needed
    stamp, work, patience = now.stamp, now.work, now.patience
    for i in range(now.free):
        node = search.free[i]
        stamp += 1
        queue[0], seen[node] = node, stamp
        done, damage = 0, 1 if work < patience else needed
        while done < damage < needed:
            link = first_child[queue[done]]
            done += 1
            while link:
                below = child[link]
                queue[min(damage, len(queue) - 1)] = below
                damage += seen[below] != stamp
                seen[below] = stamp
                link = next_child[link]
        work += 2 + 3 * done
        cut[node] = min(damage, needed)
    now.stamp, now.work = stamp, work


@inlined
def _link_children(search: Search) -> None:
    """Turn the parents of the component, still listed in `queue`, into lists of children."""
    for i in range(search.now.size):
        search.first_child[search.queue[i]] = 0
    links = 0
    for i in range(search.now.size):
        node = previous = search.queue[i]
        for layer in range(len(search.bits)):
            parent = search.parent[layer, node]
            if parent not in (node, previous):
                links += 1
                search.child[links], search.next_child[links] = node, search.first_child[parent]
                search.first_child[parent] = links
                previous = parent
