"""The mutual model's proofs and each of its bounds, against exact answers on hundreds of nodes."""

import math
import random
from contextlib import closing
from itertools import chain, combinations, islice

import large_oracles as large
import networkx as nx
import numpy as np
import oracle
import pytest
from searches import each_bound, search_alone
from systems import as_layers

import nx_interdep as nxi
from nx_interdep._core.common.budget import Prices, common_unit
from nx_interdep._engines.mutual.bounds.cover import Cover
from nx_interdep._engines.mutual.bounds.mixture import cost_bounds, size_bounds

each_kind = pytest.mark.parametrize("kind", large.AMOUNTS)
# The manual proves a cost to a few parts in 10^12.
CLOSE = 1 + large.Fraction(3, 10**12)


def prices_of(cost):
    costs = np.array([cost.get(node, math.inf) for node in range(max(cost) + 1)], float)
    return Prices(costs, common_unit(costs[np.isfinite(costs)]))


def some_forest(kind, seed, trees=1):
    """Return one layer or two, costs, and a budget that a few dear nodes use up to the full."""
    rng = random.Random(f"{kind} {seed}")
    graph = large.forest(rng, rng.randint(100, 250), trees)
    graphs = [graph, large.with_more_links(graph, rng)][: 1 + seed % 2]
    cost = large.amounts(kind, graph, rng)
    if kind == "any size":  # Or the budget would buy most nodes, and no search would end.
        cost |= {node: rng.uniform(3e11, 1e12) for node in graph if rng.random() < 0.9}
    typical = sorted(cost.values())[len(cost) // 3]
    return graphs, cost, sum(rng.sample([c for c in cost.values() if c <= 2 * typical], 3))


def check_cheapest(graphs, cost, max_size, least, attack):
    paid = large.total(cost, attack.nodes)
    assert oracle.size(graphs, attack.nodes) == attack.size <= max_size
    assert attack.lower_bound <= least * CLOSE
    assert paid <= least * CLOSE or not attack.optimal


def test_the_oracles_agree_with_enumeration():
    for seed in range(30):
        rng, n = random.Random(seed), 9
        tree, (band, _) = large.forest(rng, n, 1 + seed % 2), large.banded(seed, n)
        cost = large.amounts(rng.choice(list(large.AMOUNTS)), range(n), rng)
        attacks = [nodes for k in range(n + 1) for nodes in combinations(range(n), k)]
        prices = [large.total(cost, nodes) for nodes in attacks]
        for graph, z, found in [
            (band, 1, large.cheapest_cover(band, cost)),
            (tree, 1 + seed % 4, large.cheapest_split(tree, cost, 1 + seed % 4)),
        ]:
            enough = (oracle.size([graph], nodes) <= z for nodes in attacks)
            assert found == min(p for p, ok in zip(prices, enough, strict=True) if ok)


@each_kind
@pytest.mark.parametrize("seed", range(3))
def test_the_covering_bound_alone(kind, seed):
    rng = random.Random(f"{kind} {seed}")
    graph, max_size = (
        (large.forest(rng, 300), 4) if seed == 2 else (large.banded(rng.random(), 500)[0], 1)
    )
    cost = large.amounts(kind, graph, rng)
    least = large.cheapest_split(graph, cost, 4) if seed == 2 else large.cheapest_cover(graph, cost)
    layers = as_layers([graph, large.with_more_links(graph, rng)][: 1 + seed % 2])
    with closing(Cover(layers, prices_of(cost))) as cover:
        steps = chain(cover.relax(max_size), cover.branch(lambda: 0.999 * float(least)))
        bound = max(step.cost for step in steps)
    assert bound <= least
    assert bound > 0.998 * least or kind in ("outliers", "any size")


@pytest.mark.parametrize("seed", [18, 19, 20, 21])
def test_the_covering_bound_is_not_misled_by_a_dear_attack(seed):
    """The linear solution, if taken for a start, leads to a program whose optimum is too high."""
    graph, cost = large.banded(seed, 600)
    with closing(Cover(as_layers([graph]), prices_of(cost))) as cover:
        steps = list(chain(cover.relax(1), cover.branch(lambda: math.inf)))
    least = large.cheapest_cover(graph, cost)
    assert max(step.cost for step in steps) == least == large.total(cost, steps[-1].attack)


@each_kind
@pytest.mark.parametrize("seed", range(2))
def test_the_mixture_alone(kind, seed):
    graphs, cost, budget = some_forest(kind, seed)
    layers, prices = as_layers(graphs), prices_of(cost)
    bounds = size_bounds(layers, *prices.within(budget)[:2])
    size = large.least_size(graphs[0], cost, budget)
    assert 0 < max(bound for _, bound in islice(bounds, 30)) <= size
    bounds = cost_bounds(layers, prices, size)
    least = large.cheapest_split(graphs[0], cost, size)
    assert 0 < max(bound for _, bound in islice(bounds, 30)) <= least


@pytest.mark.slow
@each_bound
@each_kind
def test_each_bound_of_the_search_alone(bounds, kind):
    for seed in range(2):
        graphs, cost, budget = some_forest(kind, seed)
        if "trees" in bounds:  # The others are weak on a tree, and would enumerate for too long.
            hubs = sorted(graphs[0], key=graphs[0].degree)[-25:]
            cost = {node: cost[node] if node in hubs else 2 * budget for node in cost}
        prices, limit, _ = prices_of(cost).within(budget)
        least = large.least_size(graphs[0], cost, budget)
        attack = search_alone(graphs, prices.cost, limit, least, bounds)
        assert large.fits(large.total(cost, attack), budget)
        assert oracle.size(graphs, attack) == least
        assert search_alone(graphs, prices.cost, limit, least - 1, bounds) is None


@pytest.mark.slow
@each_bound
@pytest.mark.parametrize("kind", ["equal", "tenths", "near ties", "outliers"])
def test_each_bound_where_layers_differ(bounds, kind):
    """Few nodes are open to attack, so that enumeration is exact on two unrelated layers."""
    rng = random.Random(kind)
    graphs = [nx.gnm_random_graph(200, 380, rng) for _ in range(2)]
    cost = large.amounts(kind, [*rng.sample(range(199), 11), 199], rng)
    budget = sum(sorted(cost.values())[3:7])
    attacks = (nodes for k in range(len(cost)) for nodes in combinations(cost, k))
    least = min(oracle.size(graphs, a) for a in attacks if large.fits(large.total(cost, a), budget))
    prices, limit, _ = prices_of(cost).within(budget)
    assert oracle.size(graphs, search_alone(graphs, prices.cost, limit, least, bounds)) == least
    assert search_alone(graphs, prices.cost, limit, least - 1, bounds) is None


@pytest.mark.slow
@each_kind
@pytest.mark.parametrize("trees", [1, 2, 3])
def test_proofs_and_rankings_on_forests(kind, trees):
    graphs, cost, budget = some_forest(kind, trees, trees)
    pair, options = (graphs[0], graphs[-1]), {"cost": cost, "seed": 0}
    least = large.least_size(graphs[0], cost, budget)
    attack = nxi.critical_nodes(*pair, budget, **options)
    ranking = nxi.worst_attacks(*pair, budget, count=2, **options)
    assert (attack.size, attack.optimal, ranking.complete) == (least, True, True)
    assert [size for _, size in ranking[:1]] == [least] * (least < oracle.size(graphs))
    for nodes, size in attack, *ranking:
        assert large.fits(large.total(cost, nodes), budget)
        assert oracle.size(graphs, nodes) == size
    cheapest = nxi.smallest_attack(*pair, least, **options)
    check_cheapest(graphs, cost, least, large.cheapest_split(graphs[0], cost, least), cheapest)
    assert cheapest.optimal


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "n", "kind"),
    [
        (18, 600, None),
        (34, 1000, None),
        *((i, 200 + 90 * i, k) for i, k in enumerate(large.AMOUNTS)),
    ],
)
def test_banded_systems(seed, n, kind):
    """A sample of what the benchmark of banded systems runs."""
    graph, cost = large.banded(seed, n)
    cost = large.amounts(kind, graph, random.Random(seed)) if kind else cost
    is_whole = kind in (None, "equal", "whole")
    limit = None if is_whole else 2
    attack = nxi.smallest_attack(graph, graph, 1, cost=cost, seed=0, time_limit=limit)
    check_cheapest([graph], cost, 1, large.cheapest_cover(graph, cost), attack)
    assert attack.optimal or not is_whole
