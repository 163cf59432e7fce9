"""Exact answers on hundreds of nodes, where a family allows. Shares no code with the package.

Costs and values are added as fractions, so that no rounding favours either side of a comparison.
"""

import bisect
import math
import random
from fractions import Fraction

import networkx as nx
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

BAND = 6
# Each draws one cost or value.
AMOUNTS = {
    "equal": lambda rng: 1,
    "whole": lambda rng: rng.randint(1, 30),
    "tenths": lambda rng: rng.randint(1, 30) / 10,
    "tiny": lambda rng: rng.uniform(1, 30) * 1e-9,
    "huge": lambda rng: rng.randint(10**11, 10**12),
    "near ties": lambda rng: 1 + rng.choice([0, 0, 7e-10, 3e-11, -2e-11]),
    "whole near ties": lambda rng: 10**10 + rng.randint(0, 5),
    "outliers": lambda rng: rng.choice([rng.uniform(1, 9)] * 30 + [1e-9, 1e12]),
    "any size": lambda rng: 10 ** rng.uniform(-9, 12),
}


def amounts(kind, nodes, rng):
    return {node: AMOUNTS[kind](rng) for node in nodes}


def total(amount, nodes):
    return sum(Fraction(amount[node]) for node in nodes)


def fits(cost, budget):
    """The manual's rule."""
    return cost <= Fraction(budget) * (1 + Fraction(1, 10**12))


def banded(seed, n):
    """Return a graph whose links span at most BAND places, and a whole cost per node."""
    rng = random.Random(seed)
    graph = nx.Graph()
    for v in range(1, n):
        for _ in range(rng.choice([1, 2, 2, 3])):
            graph.add_edge(v, max(0, v - rng.randint(1, BAND)))
    return graph, {v: rng.randint(1, 30) for v in range(n)}


def forest(rng, n, trees=1):
    """Nodes hang on recent ones, or on any, so that there are both long paths and hubs."""
    graph, reach = nx.empty_graph(n), rng.choice([3, 20, n])
    starts = [n * i // trees for i in range(trees)]
    for v in set(range(n)).difference(starts):
        first = starts[bisect.bisect(starts, v) - 1]
        graph.add_edge(v, rng.randrange(max(first, v - reach), v))
    return graph


def with_more_links(graph, rng):
    """Return a second layer that holds the first, and so changes no answer."""
    layer = graph.copy()
    layer.add_edges_from(rng.sample(range(len(graph)), 2) for _ in range(len(graph) // 2))
    return layer


def _as_whole(amount):
    scale = max(Fraction(number).denominator for number in amount.values())
    return {node: int(Fraction(number) * scale) for node, number in amount.items()}, scale


def cheapest_cover(graph, cost):
    """Return the least cost that leaves no link of a banded graph."""
    cost, scale = _as_whole(cost)
    least = {0: 0}  # by the bits of the last BAND nodes that are spared
    for v in sorted(graph):
        linked = sum(1 << (v - u - 1) for u in graph[v] if u < v)
        before, least = least, {}
        for spared, paid in before.items():
            options = [(0, cost[v])] + [(1, 0)] * (not spared & linked)
            for bit, price in options:
                state = (2 * spared + bit) % 2**BAND
                least[state] = min(paid + price, least.get(state, math.inf))
    return Fraction(min(least.values()), scale)


def cheapest_split(graph, cost, max_size):
    """Return the least cost that leaves no more than `max_size` together, in a `forest`."""
    cost, scale = _as_whole(cost)
    # The least cost below each node, by the size of its own component; 0 if it is attacked.
    least, paid = {v: {0: cost[v], 1: 0} for v in graph}, 0
    for v in sorted(graph, reverse=True):
        below, parent = least.pop(v), min(graph[v], default=v)
        if parent >= v:
            paid += min(below.values())
            continue
        before, after = least[parent], {0: least[parent].pop(0) + min(below.values())}
        for size, price in before.items():
            for added, more in below.items():
                if size + added <= max_size:
                    after[size + added] = min(price + more, after.get(size + added, math.inf))
        least[parent] = after
    return Fraction(paid, scale)


def least_size(graph, cost, budget):
    """Return the least size within a budget, in a `forest`."""
    sizes = range(1, len(graph) + 1)
    return 1 + bisect.bisect(
        sizes, False, key=lambda z: fits(cheapest_split(graph, cost, z), budget)
    )


def least_served_in_forest(graph, value, cost, budget):
    """Each tree is fed at its first node. `cost` has the nodes that are open to attack."""

    def efficient(pairs):
        kept = []
        for price, served in sorted(pairs):
            if fits(price, budget) and (not kept or served < kept[-1][1]):
                kept.append((price, served))
        return kept

    # Per node, what each outlay below it can leave served there. The last stands for all trees.
    fronts = {v: [(0, Fraction(value[v]))] for v in graph} | {None: [(0, 0)]}
    for v in sorted(graph, reverse=True):
        below = efficient(fronts.pop(v) + ([(Fraction(cost[v]), 0)] if v in cost else []))
        parent = min((u for u in graph[v] if u < v), default=None)
        fronts[parent] = efficient((a + c, b + d) for a, b in fronts[parent] for c, d in below)
    return fronts[None][-1][1]


def least_served_by_program(graph, sources, value, cost, budget):
    """For one network on the nodes 0 to n - 1, with whole values and costs.

    Variable v says that node v works, and n + v that it is attacked.
    """
    n = len(graph)
    rows = np.zeros((2 * graph.size() + len(sources), 2 * n))
    for row, (u, v) in zip(rows, graph.to_directed().edges, strict=False):
        row[[v, n + v, u]] = 1, 1, -1
    for row, v in zip(rows[::-1], sources, strict=False):
        row[[v, n + v]] = 1
    prices = np.array([0] * n + [cost.get(v, 0) for v in range(n)])
    least = np.arange(len(rows)) >= 2 * graph.size()
    solved = milp(
        [value[v] for v in range(n)] + [0] * n,
        constraints=[LinearConstraint(rows, least), LinearConstraint(prices, ub=budget)],
        integrality=np.arange(2 * n) >= n,
        bounds=Bounds(0, [1] * n + [v in cost for v in range(n)]),
        options={"mip_rel_gap": 0},
    )
    assert solved.status == 0
    return round(solved.fun)
