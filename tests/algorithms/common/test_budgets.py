"""One rule says whether an attack fits a budget, however close the costs are."""

import math
import random
from itertools import combinations

import large_oracles as large
import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import given
from systems import random_system, seeds

import nx_interdep as nxi
from nx_interdep._core.common.budget import Prices


def test_a_small_saving_in_one_component_pays_for_another():
    graph, m = nx.Graph([(0, 1), (1, 2), (2, 3), (3, 4), (5, 6), (6, 7)]), 1e10
    cost = dict(enumerate([0.6 * m, m + 5, m, m, m + 5, m + 5, m + 5, m]))
    assert tuple(nxi.critical_nodes(graph, graph, 2 * m, cost=cost, seed=0)) == ({2, 7}, 2)
    ranking = nxi.worst_attacks(graph, graph, 2 * m, cost=cost, within=0, seed=0)
    assert ranking.complete and [tuple(attack) for attack in ranking] == [({2, 7}, 2)]


def test_a_cost_just_above_the_cheapest():
    path, cost = nx.path_graph(5), {0: 1, 1: 1, 2: 1.0000000007, 3: 1, 4: 1}
    assert nxi.smallest_attack(path, path, 2, cost=cost) == nxi.Attack({2}, 2, cost[2], True)


@pytest.mark.parametrize(("excess", "fits"), [(0, True), (0.9e-12, True), (1.1e-12, False)])
@pytest.mark.parametrize("budget", [1e-9, 0.3, 7, 1e15])
def test_every_search_draws_the_line_at_one_part_in_a_trillion(budget, excess, fits):
    graph = nx.disjoint_union_all([nx.path_graph(3)] * 3)
    cost = dict.fromkeys(graph, 2 * budget) | dict.fromkeys([1, 4, 7], budget / 3 * (1 + excess))
    options, size = {"cost": cost, "seed": 0}, 1 if fits else 3
    assert nxi.critical_nodes(graph, graph, budget, **options).size == size
    assert nxi.annealing_attack(graph, graph, budget, steps=100, **options).size == size
    assert len(nxi.worst_attacks(graph, graph, budget, **options)) == fits
    system = nxi.supply.System({"a": graph}, [("a", 1), ("a", 4), ("a", 7)])
    options["cost"], served = {("a", v): price for v, price in cost.items()}, 0 if fits else 3
    assert nxi.supply.critical_assets(system, budget, **options).served == served
    assert nxi.supply.worst_attacks(system, budget, **options)[0].served == served
    assert nxi.supply.best_defense(system, budget, 0, **options).served == served


@given(seeds)
def test_the_order_of_adding_never_decides(seed):
    rng = random.Random(seed)
    costs = np.array(list(large.amounts(rng.choice(list(large.AMOUNTS)), range(9), rng).values()))
    prices, limit, _ = Prices(costs.astype(float), 0).within(math.fsum(costs) / (1 + 1e-12))
    verdicts = set()
    for _ in range(20):
        order = prices.cost[rng.sample(range(9), 9)]
        verdicts |= {np.cumsum(order)[-1] <= limit, np.subtract.reduce([limit, *order]) >= 0}
    assert len(verdicts) == 1


@pytest.mark.slow
@given(seeds)
def test_components_with_any_costs_against_enumeration(seed):
    rng = random.Random(seed)
    towns = [random_system(rng.randint(2, 4), rng.random(), 1)[0] for _ in range(3)]
    graph, kind = nx.disjoint_union_all(towns), rng.choice(list(large.AMOUNTS))
    cost = large.amounts(kind, graph, rng)
    budget = sum(rng.sample(list(cost.values()), rng.randint(1, 4)))
    attacks = [nodes for k in range(len(graph) + 1) for nodes in combinations(graph, k)]
    outcomes = [(oracle.size([graph], nodes), large.total(cost, nodes)) for nodes in attacks]
    least, price = min(outcome for outcome in outcomes if large.fits(outcome[1], budget))
    options, close = {"cost": cost, "seed": seed}, 1 + large.Fraction(3, 10**12)
    attack = nxi.critical_nodes(graph, graph, budget, **options)
    assert attack.size == least and large.fits(large.total(cost, attack.nodes), budget)
    first = nxi.worst_attacks(graph, graph, budget, count=1, **options)[:1]
    for found in nxi.smallest_attack(graph, graph, least, **options), *first:
        assert found.optimal and found.size == least
        assert large.total(cost, found.nodes) <= price * close
